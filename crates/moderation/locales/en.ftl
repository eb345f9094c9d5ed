# Everything that a bot says. It is sent as plain text. Counts stand beside a label, so that no
# message needs a plural form.

## Answers to /md5add and /md5report

report-saved = Saved as pending, for an operator to review.
# $status is one of the status-* words.
report-known = This picture is already listed, as { $status }. Its record is unchanged, and your report is kept beside it.
report-reopened = This picture is already listed and had been rejected. Your report returns it to pending.
report-repeated = This picture is already listed, as { $status }, and this group has reported it many times.
record-description = Description: { $description }
record-labels = Labels: { $labels }
record-action = Action: { $action }
unknown-action = I did not understand "{ $words }" as an action, so I took { $action }. The actions are: { $actions }
unknown-labels = I left out what I did not understand as a label: { $words }
status-pending = pending
status-live = live
status-disabled = disabled
status-rejected = rejected

# $cause is one of the sentences below.
not-saved = Nothing was saved. { $cause }
must-reply = Send /{ $command } as a reply to the picture.
message-gone = I cannot see that message; it may have been deleted.
no-picture = That message has no picture: reply to a photo or a picture file.
download-failed = The picture could not be downloaded. Try again in a moment.
group-full = This group has reached its limit of { $limit } pending reports. Try again once they have been reviewed.
strangers-full = Groups that are not trusted have reached their shared limit of pending reports. Try again later, or ask an operator to trust this group.
file-empty = The file is empty.
file-not-a-picture = The file is not a picture. Ethos reads JPEG, PNG, GIF, WebP and BMP.
file-unsupported = The file is in the { $format } format, which Ethos does not read. Save it as JPEG or PNG.
file-too-large = The file is too large: the limit is 20 MB.
file-too-many-pixels = The picture is too large: { $width } x { $height } pixels, and the limit is 50 megapixels.
file-cut-short = The { $format } file is cut short (truncated). Save or download it again.
file-damaged = The { $format } file is damaged.

## /lang

language-set = From now on I speak English here.
language-usage = Send /lang with one of these codes: { $codes }

## After a removal, in a verbose group

removal-notice = Removed a listed spam picture (no. { $picture }).
spam-notice = Removed a spam message.

## The join challenge. The newcomers' names stand on a line above it.

challenge-group = Welcome! To write here, show that you are a person.
challenge-request = You asked to join { $group }. To be let in, show that you are a person.
# $thing is one of the thing-* words. Never put its emoji in a text: that would give the answer away.
challenge-task = Press the button that shows: { $thing }
challenge-time = Time to answer: { $time }
challenge-passed = That is right. Welcome!
challenge-failed = That was the wrong button.
challenge-not-yours = This challenge is not for you.
time-seconds = { $count } s
time-minutes = { $count } min
time-hours = { $count } h
thing-apple = apple
thing-banana = banana
thing-bell = bell
thing-bicycle = bicycle
thing-cactus = cactus
thing-cat = cat
thing-dog = dog
thing-elephant = elephant
thing-fish = fish
thing-guitar = guitar
thing-key = key
thing-rocket = rocket

## Votes. The question is a reply to the suspected message.

vote-question = Is this message spam? Votes needed: { $quorum }. Time to vote: { $time }
vote-spam = Spam
vote-not-spam = Not spam
vote-counted = Your vote is counted.
vote-already = You have voted already.
vote-own-message = You cannot vote on your own message.
vote-too-new = Only established members can vote here.
vote-closed = This vote has ended.
try-again = That did not work. Try again in a moment.
vote-ended-spam = The vote has ended: it is spam. Spam: { $spam }, not spam: { $ham }.
vote-ended-not-spam = The vote has ended: it is not spam. Spam: { $spam }, not spam: { $ham }.
vote-ended-undecided = The vote has ended without a decision. Spam: { $spam }, not spam: { $ham }.
vote-admin-spam = An admin has decided: it is spam.
vote-admin-not-spam = An admin has decided: it is not spam.

## The log channel. $what is one of the cause-* sentences, or how a vote ended.

log-line = { $who } in { $group }: { $what }
cause-picture = Posted listed picture no. { $picture }.
cause-reworking = Posted a reworking of listed picture no. { $picture }.
cause-album = Posted it in one album with a listed picture.
cause-reported = An admin reported the post.
cause-returned = Came back after a ban.
cause-challenge = Did not pass the join challenge.
cause-unchallenged = Posted before passing the join challenge.
cause-known-spammer = Is on a list of known spammers.
cause-model = The model took the message for spam.
cause-vote = The message was voted spam.
cause-reactions = Reacted to too many messages.

# A line ends with what was done and how it went, as in "delete: done, ban: failed".
step-delete = delete
step-ban = ban
step-kick = kick
step-mute = mute
state-done = done
state-skipped = skipped
state-failed = failed

## /start in private, and leaving a group to which the bot was added

start-text = I remove spam from Telegram groups. A bot cannot follow an invite link, so the group's owner has to add me, as an admin who may delete messages and ban users. This link does that: { $link }
# $cause is one of the stay-* sentences.
leaving = I am leaving { $group }. { $cause }
stay-owner = Only the group's owner may add me.
stay-owner-unknown = I could not tell that the group's owner added me. The owner should add me under their own name, not anonymously.
stay-members = The group is too small. Members needed: { $count }
stay-assigned = I stay only in groups that my operators have chosen.

## Answers to /flaguser and /unflaguser, always in private. A flag is a mark against a person.

flag-usage = Send /flaguser and a reason as a reply to their message, or /flaguser, their @username or id, and a reason.
unflag-usage = Send /unflaguser as a reply to their message, or with their @username or id.
flag-no-such-name = Nobody has that username.
flag-no-such-number = That number is not the id of any member of the group. Bots never see phone numbers, so use the person's @username or id, or reply to their message.
flag-not-a-member = That person is not in the group. You can still reply to a message of theirs.
flag-not-a-person = Only people can be flagged, not groups, channels or this bot.
flag-admin = An admin cannot be flagged in their own group.
flag-limit = This group has reached its limit of flags. Try again once an operator has reviewed them.
flag-saved = You have flagged { $who }.
flag-repeated = This group had flagged { $who } already. Each group counts once.
flag-waiting = The flag will count once an operator accepts it.
flag-count = Groups whose flags count so far: { $count } of { $needed }.
flag-blacklisted = This person is on the blacklist.
flag-withdrawn = This group's flag on { $who } is withdrawn.
flag-none = This group has no flag on that person.

## The blacklist

flag-led-to-ban = Your flag in { $group } has led to a ban: { $who } is now on the blacklist.
# The reasons follow, one a line.
owner-removed = I have removed { $who } from { $group }, because this person is on the blacklist. The reasons:
cause-blacklist = Is on the blacklist.
