# From the repository's root: docker build -f deploy/Dockerfile -t ethos .
FROM rust:1-bookworm AS build
WORKDIR /source
COPY . .
RUN make build

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ffmpeg tesseract-ocr tesseract-ocr-eng tesseract-ocr-rus \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --system --user-group ethos && install -d -o ethos -g ethos -m 700 /data
COPY --from=build /source/dist/ethos /usr/bin/ethos
USER ethos
ENV ETHOS_DATA_DIR=/data ETHOS_LISTEN=0.0.0.0:3000
VOLUME /data
EXPOSE 3000
ENTRYPOINT ["/usr/bin/ethos"]
CMD ["serve"]
