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
no-picture = That message has no picture: reply to a photo, a video or a picture file.
download-failed = The picture could not be downloaded. Try again in a moment.
group-full = This group has reached its limit of { $limit } pending reports. Try again once they have been reviewed.
strangers-full = Groups that are not trusted have reached their shared limit of pending reports. Try again later, or ask an operator to trust this group.
file-empty = The file is empty.
file-not-a-picture = The file is not a picture or a video. Ethos reads JPEG, PNG, GIF, WebP, BMP, MP4, MOV and WebM.
file-unsupported = The file is in the { $format } format, which Ethos does not read. Save it as JPEG or PNG.
file-too-large = The file is too large: the limit is 20 MB.
file-too-many-pixels = The picture is too large: { $width } x { $height } pixels, and the limit is 50 megapixels.
file-cut-short = The { $format } file is cut short (truncated). Save or download it again.
file-damaged = The { $format } file is damaged.
file-videos-off = Videos are not checked in this group, and this one has no thumbnail.
file-too-long = The video is too long: the limit is 3 minutes.
file-too-costly = The video takes more time or memory to read than is allowed.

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
cause-score = Their words had a low trust score.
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

## Telegram's command menu, and /help. Each is a short line beside its command, with no full stop.

command-spam = As a reply: delete the post and the sender's other posts, and ban them
command-ban = Ban someone, for good or for a time
command-mute = Mute someone, for good or for a time
command-unban = Lift someone's ban
command-unmute = Lift someone's mute
command-allow = Exempt a member from every protection here
command-disallow = End a member's exemption
command-status = Show what is on here, and what was removed
command-settings = Open the group's settings in private
command-help = Show the commands that you may use
command-report = As a reply: tell the admins about a post
command-md5add = As a reply: report a spam picture, with a description
command-md5report = As a reply: report a spam picture
command-lang = Set the language that I speak here
command-flaguser = Flag someone for the shared blacklist
command-unflaguser = Withdraw this group's flag on someone
help-group = You may use these commands here:
help-private = A group's admins may use these commands in their group:
help-members = Where the admins have turned it on, any member may use this one:
# Leave 30m, 2h and 1d as they are: they are what people type.
help-naming = Reply to the person's message, or give their @username or id. A time and a reason may follow, as in: /ban 2h adverts. A time is written as 30m, 2h or 1d.

## Admins' rights, by the names that Telegram's own apps give them in this language

right-admin = Admin
right-delete = Delete messages
right-ban = Ban users
right-info = Change group info
right-invite = Invite users
right-post = Post messages
# $right is one of the right-* names.
you-lack-right = That needs an admin right which you do not have in the group: { $right }
bot-lacks-right = I cannot do that, because I lack this admin right: { $right }
admins-only = Only the group's admins can do that.

## Answers to /spam, /ban, /mute, /unban, /unmute, /allow and /disallow

order-usage = Send /{ $command } as a reply to their message, or with their @username or id.
order-must-reply = Send /{ $command } as a reply to the post.
order-two-people = You replied to one person and named another, so I did nothing.
order-bad-time = I did not understand the time, so I did nothing. Write it as 30m, 2h or 1d.
order-protected = That cannot be used on an admin, on the linked channel or on me.
order-only-logged = This group is set only to keep a record, so I touched nobody.
order-stronger-stays = They are under a ban or a longer restriction, which stays. Lift that first, with /unban or /unmute.
order-needs-supergroup = Only a supergroup can mute someone, and this is a basic group.
order-banned = { $who } is banned.
order-banned-for = { $who } is banned for { $time }.
order-removed = { $who } is removed. A basic group cannot keep a ban for a time, so they may come back.
order-muted = { $who } is muted.
order-muted-for = { $who } is muted for { $time }.
order-unbanned = { $who } is no longer banned, and may join again.
order-unmuted = { $who } may write again.
order-not-banned = { $who } is not banned here.
order-not-muted = { $who } is not muted here.
order-allowed = { $who } is now exempt from every protection here.
order-disallowed = { $who } is checked like everyone else again.
order-not-allowed = { $who } was not exempt here.
spam-done = The spam is deleted, and its sender is banned.
spam-sender-spared = The spam is deleted. A bot wrote it when a long-standing member summoned it, so that member is not banned.
spam-unseen = I cannot see that message, so I have only tried to delete it. To ban its sender, send /ban with their @username or id.
spam-picture-held = Until an operator has reviewed its picture, I delete copies of it here.
time-days = { $count } d

## An anonymous admin's command. $command is a name such as ban.

confirm-question = An anonymous admin has sent /{ $command }. To carry it out, press the button, so that I can check your rights. The group will not see who you are.
confirm-button = It was me
button-expired = This has been dealt with already, or it is too late now.
button-passed-on = I have passed that on to the group's own bot.
button-done = Done.

## /report, by which a member tells the admins about a post

member-report-thanks = Thank you. The admins have been told.
member-report = { $reporter } has reported a post by { $who } in { $group }. Is it spam?
member-report-spam = { $admin } has decided that it is spam.
member-report-not-spam = { $admin } has decided that it is not spam.

## In private, to an admin who used /spam on a picture

spam-report-approved = The picture that you reported in { $group } has been approved. It is now on the list for every group.
spam-report-rejected = The picture that you reported in { $group } was not put on the list. I no longer delete its copies.
spam-report-expired = No operator has reviewed the picture that you reported in { $group } within 7 days, so I no longer delete its copies there. Your report still waits.

## More of the log channel

cause-spam = An admin marked the post as spam.
cause-admin = An admin decided so.
cause-reported-copy = Posted a copy of a picture that an admin had marked as spam.
step-purge = delete earlier posts
# Shown to the admin who has pressed the button "Not spam".
not-spam-done = Any ban for it is being lifted, and the operators have been told. A deleted post cannot come back.
not-spam-line = { $admin } has said that this was not spam.

## In private, to someone who is banned. $cause is one of the cause-* sentences.

banned-where = You are banned in { $group }. The record says: { $cause }
banned-until = The ban ends at { $time }.
banned-appeal = If that is a mistake, ask an admin of the group to lift the ban.

## /status

status-watching = I watch this group, and remove listed spam pictures.
status-not-watching = I only obey commands here. I remove nothing unasked until an operator sets me to watch.
# $names is a list of the setting-* names, and $rights of the right-* names.
status-on = Turned on: { $names }
status-rights-whole = I have every right that I need.
status-rights-lacking = I lack these admin rights: { $rights }
status-removals = Removals in the last 7 days: { $count }

## The settings menu, in private. The menu-back, menu-on, menu-off, menu-none and section-* texts are buttons: keep them short.

settings-link = The settings open in our private chat: { $link }
menu-groups = Which group's settings do you want to open? If one is missing, send /settings in that group.
menu-no-groups = I know no group in which you may change the settings. Send /settings in your group.
menu-sections = These are the settings of { $group }. Choose a section.
menu-back = Back
menu-on = on
menu-off = off
menu-none = none
menu-saved = Saved.
menu-locked = An operator has locked this setting.
menu-idle = The settings marked 💤 have no effect until an operator sets me to watch this group.
menu-operators-chat = a chat that the operators chose
menu-log-channels = Choose a chat of which you and I are both admins. If one is missing, send /settings in that chat.
menu-not-your-chat = You must be an admin of that chat too, and I must be in it.
section-language = Language
section-spam = Spam
section-challenge = Join challenge
section-voting = Voting
section-notices = Notices and log
section-commands = Commands

## Each setting's name, which is also a button (at most about 30 letters), and its line of help

setting-language = Language
setting-language-help = The language that I speak in the group.
setting-verbose = Removal notices
setting-verbose-help = I post a short notice in the group whenever I remove spam.
setting-notice_timeout = How long notices stay
setting-notice_timeout-help = After this time I delete my notice again.
setting-log_channel = Log channel
setting-log_channel-help = A chat in which I show each removal, with a button to undo it.
setting-captcha = Join challenge
setting-captcha-help = People who join must press the right button before they can write.
setting-captcha_timeout = Time to answer
setting-captcha_timeout-help = How long they have to press it.
setting-captcha_ban = Ban after failing
setting-captcha_ban-help = How long someone who fails is kept out.
setting-voting = Members' votes
setting-voting-help = Members can vote on whether a message is spam.
setting-flag_emojis = Reactions that open a vote
setting-flag_emojis-help = A member opens a vote by reacting to a message with one of these.
setting-vote_timeout = Time to vote
setting-vote_timeout-help = How long a vote stays open.
setting-vote_percent = Votes needed, in percent
setting-vote_percent-help = The share of the members who must vote.
setting-vote_min = Fewest votes needed
setting-vote_min-help = A small group still needs this many votes.
setting-vote_max = Most votes needed
setting-vote_max-help = A large group never needs more votes than this.
setting-vote_ban = Ban after a vote
setting-vote_ban-help = How long a newcomer is banned when their message is voted spam.
setting-purge = Delete earlier posts
setting-purge-help = When a newcomer is banned, I also delete their posts of the last 48 hours.
setting-reaction_limit = Limit on reactions
setting-reaction_limit-help = A newcomer who reacts to more messages than this in a minute is muted for an hour.
setting-blacklist = Shared blacklist
setting-blacklist-help = I remove people whom several groups have flagged as spammers.
setting-member_reports = Members' reports
setting-member_reports-help = Any member can reply /report to a post, and I tell the admins.
setting-delete_reported = Delete reported pictures
setting-delete_reported-help = /md5add and /md5report also delete the post.
setting-short_commands = Short commands
setting-short_commands-help = I obey /ban and the like without my name after them. Turn this off if another bot answers them too.
setting-known_spammers = Lists of known spammers
setting-llm = AI check of first messages
setting-trust_score = Trust score
setting-learn = Learning from this group
setting-read_pictures = Reading the words in pictures
setting-propose = Noticing one picture in many groups
setting-discreet = Silent in the group
setting-log_only = Record only, touch nobody

## In private, to an operator: someone who runs the bots and reviews pictures in the web console

operator-linked = This Telegram account is now linked to the operator { $name }. Choose what you hear on your account page in the console.
operator-link-bad = That link has been used, or it has expired. Make a new one on your account page in the console.
operator-not-allowed = Only a linked operator who may review pictures can do that.
operator-not-spam = { $admin } in { $group } has said that a removal was not spam. It was of { $who }: { $cause }
review-reported = { $reporter } in { $group } has reported picture no. { $picture }.
review-proposed = Ethos proposes picture no. { $picture }, which was posted in { $group }. No person has reported it. Its reason, in English: { $reason }
review-waiting = Picture no. { $picture } waits for review.
review-hidden = The picture is not sent to any chat. Look at it in the console before you decide.
# A reworking is a listed picture that a spammer has changed a little.
review-reach = Approving it would delete these posts of the last 48 hours. Copies: { $posts }. Groups: { $groups }. Reworkings, if you include them: { $reworkings }.
review-reach-unknown = Approving it also deletes its copies of the last 48 hours.
review-when-not = Do not include the reworkings of an ordinary meme, receipt or screenshot with an advert put on it: its innocent look-alikes would go too.
review-burst = New reports: { $count }. Pictures that wait for review: { $waiting }.
review-empty = Nothing waits for review.
review-overtaken = The picture has changed since this message, or someone else has decided. Your decision was not applied.
review-approved = Picture no. { $picture } is approved. In { $time } I begin to delete its earlier posts.
review-approved-counted = Picture no. { $picture } is approved. Its action is NOTHING, so it is only counted.
review-rejected = Picture no. { $picture } is rejected.
review-held = Picture no. { $picture } would delete many earlier posts: { $count }. That cannot be undone, and so many may mean an innocent picture.
review-taken-back = The approval of picture no. { $picture } is taken back.
review-posts-left = Picture no. { $picture } stays approved, and its earlier posts are left.
review-confirmed = I am deleting the earlier posts of picture no. { $picture }.
# These seven are buttons: keep them short.
review-approve = Approve
review-approve-reworkings = Approve with reworkings
review-reject = Reject
review-next = Review the next
review-take-back = Take the approval back
review-leave-posts = Leave the posts
review-delete-posts = Delete them

## Alerts to operators. $what is one of the three sentences above it.

alert-bot-down = The bot { $bot } has been down for two minutes.
alert-right-lost = The bot { $bot } has lost an admin right in { $group }: { $right }.
alert-jobs-failing = The actions of the bot { $bot } are failing. The console's Activity page says why.
alert-feed-held = Pictures from the subscription { $feed } removed the posts of 10 established members within an hour. Those pictures now wait for review, and so will its new ones.
alert-feed-failing = The subscription { $feed } has been failing for an hour. The console says why.
alert-over = This is over now: { $what }
