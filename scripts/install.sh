# shellcheck shell=bash
# Shared by the set-up scripts: how a missing system package gets installed.

say() { printf 'setup: %s\n' "$*" >&2; }

fail() {
  say "$*"
  exit 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs Debian packages, or names them on a system without apt.
install_packages() {
  command -v apt-get >/dev/null || fail "install these with your package manager, then try again: $*"
  say "installing with apt-get: $*"
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

# need COMMAND PACKAGE...: installs the packages unless the command is on PATH.
need() {
  command -v "$1" >/dev/null || install_packages "${@:2}"
}

# What Ethos itself runs, for videos and for the words in pictures.
need_programs() {
  need ffmpeg ffmpeg
  need tesseract tesseract-ocr tesseract-ocr-eng tesseract-ocr-rus
}
