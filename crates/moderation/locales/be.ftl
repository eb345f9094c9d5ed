# Machine-made from en.ftl, which explains each message.

report-saved = Захавана, чакае праверкі аператарам.
report-known = Гэта выява ўжо ёсць у спісе, статус: { $status }. Запіс не змяніўся, ваша скарга захавана разам з ім.
report-reopened = Гэта выява ўжо ёсць у спісе і раней была адхілена. Ваша скарга вяртае яе на праверку.
report-repeated = Гэта выява ўжо ёсць у спісе, статус: { $status }. Гэта група скардзілася на яе ўжо шмат разоў.
record-description = Апісанне: { $description }
record-labels = Меткі: { $labels }
record-action = Дзеянне: { $action }
status-pending = чакае праверкі
status-live = актыўная
status-disabled = адключана
status-rejected = адхілена

not-saved = Нічога не захавана. { $cause }
must-reply = Адпраўце /{ $command } у адказ на выяву.
message-gone = Я не бачу гэтага паведамлення: магчыма, яго выдалілі.
no-picture = У гэтым паведамленні няма выявы: адкажыце на фота або файл з выявай.
download-failed = Не ўдалося спампаваць выяву. Паспрабуйце крыху пазней.
group-full = Гэта група дасягнула ліміту скаргаў, што чакаюць праверкі: { $limit }. Паспрабуйце зноў, калі іх правераць.
strangers-full = Групы, якія не з’яўляюцца даверанымі, дасягнулі агульнага ліміту скаргаў, што чакаюць праверкі. Паспрабуйце пазней або папрасіце аператара зрабіць гэту групу даверанай.
file-empty = Файл пусты.
file-not-a-picture = Гэты файл не з’яўляецца выявай. Ethos чытае JPEG, PNG, GIF, WebP і BMP.
file-unsupported = Файл мае фармат { $format }, які Ethos не чытае. Захавайце яго як JPEG або PNG.
file-too-large = Файл занадта вялікі: ліміт — 20 МБ.
file-too-many-pixels = Выява занадта вялікая: { $width } x { $height } пікс., а ліміт — 50 мегапікселяў.
file-cut-short = Файл { $format } няпоўны (абрэзаны). Захавайце або спампуйце яго яшчэ раз.
file-damaged = Файл { $format } пашкоджаны.

language-set = Цяпер я размаўляю тут па-беларуску.
language-usage = Адпраўце /lang з адным з гэтых кодаў: { $codes }

removal-notice = Выдалена выява, унесеная ў спіс спаму (№ { $picture }).
spam-notice = Выдалена паведамленне са спамам.

challenge-group = Вітаем! Каб пісаць тут, пацвердзіце, што вы чалавек.
challenge-request = Вы падалі заяўку на далучэнне да групы { $group }. Каб далучыцца, пацвердзіце, што вы чалавек.
challenge-task = Націсніце кнопку з малюнкам: { $thing }
challenge-time = Час на адказ: { $time }
challenge-passed = Правільна. Вітаем!
challenge-failed = Гэта не тая кнопка.
challenge-not-yours = Гэта праверка не для вас.
time-seconds = { $count } с
time-minutes = { $count } хв
time-hours = { $count } гадз
thing-apple = яблык
thing-banana = банан
thing-bell = звон
thing-bicycle = веласіпед
thing-cactus = кактус
thing-cat = кот
thing-dog = сабака
thing-elephant = слон
thing-fish = рыба
thing-guitar = гітара
thing-key = ключ
thing-rocket = ракета

vote-question = Гэта паведамленне — спам? Патрэбна галасоў: { $quorum }. Час на галасаванне: { $time }
vote-spam = Спам
vote-not-spam = Не спам
vote-counted = Ваш голас улічаны.
vote-already = Вы ўжо прагаласавалі.
vote-own-message = Нельга галасаваць наконт уласнага паведамлення.
vote-too-new = Галасаваць могуць толькі тыя, хто ўжо некаторы час у групе.
vote-closed = Гэта галасаванне скончылася.
try-again = Не атрымалася. Паспрабуйце крыху пазней.
vote-ended-spam = Галасаванне скончылася: гэта спам. Спам: { $spam }, не спам: { $ham }.
vote-ended-not-spam = Галасаванне скончылася: гэта не спам. Спам: { $spam }, не спам: { $ham }.
vote-ended-undecided = Галасаванне скончылася без рашэння. Спам: { $spam }, не спам: { $ham }.
vote-admin-spam = Рашэнне адміністратара: гэта спам.
vote-admin-not-spam = Рашэнне адміністратара: гэта не спам.

log-line = { $who } у групе { $group }: { $what }
cause-picture = Апублікавана выява № { $picture } са спіса.
cause-album = Апублікавана ў адным альбоме з выявай са спіса.
cause-reported = Адміністратар паскардзіўся на паведамленне.
cause-returned = Вяртанне пасля блакіроўкі.
cause-challenge = Праверка пры далучэнні не пройдзена.
cause-unchallenged = Паведамленне адпраўлена да праходжання праверкі пры далучэнні.
cause-known-spammer = Ёсць у спісе вядомых спамераў.
cause-model = Моўная мадэль палічыла паведамленне спамам.
cause-vote = Паведамленне прызнана спамам па выніках галасавання.

step-delete = выдаленне
step-ban = блакіроўка
step-kick = выключэнне з групы
state-done = выканана
state-skipped = прапушчана
state-failed = не ўдалося
