# Machine-made from en.ftl, which explains each message.

report-saved = Збережено, очікує на перевірку оператором.
report-known = Це зображення вже є у списку, статус: { $status }. Запис не змінився, вашу скаргу збережено разом із ним.
report-reopened = Це зображення вже є у списку, і раніше його відхилили. Ваша скарга повертає його на перевірку.
report-repeated = Це зображення вже є у списку, статус: { $status }. Ця група скаржилася на нього вже багато разів.
record-description = Опис: { $description }
record-labels = Мітки: { $labels }
record-action = Дія: { $action }
status-pending = очікує на перевірку
status-live = активне
status-disabled = вимкнене
status-rejected = відхилене

not-saved = Нічого не збережено. { $cause }
must-reply = Надішліть /{ $command } у відповідь на зображення.
message-gone = Я не бачу цього повідомлення: можливо, його видалено.
no-picture = У цьому повідомленні немає зображення: дайте відповідь на фото або файл із зображенням.
download-failed = Не вдалося завантажити зображення. Спробуйте трохи згодом.
group-full = Ця група досягла ліміту скарг, що очікують на перевірку: { $limit }. Спробуйте знову, коли їх перевірять.
strangers-full = Групи, не позначені як довірені, досягли спільного ліміту скарг, що очікують на перевірку. Спробуйте пізніше або попросіть оператора зробити цю групу довіреною.
file-empty = Файл порожній.
file-not-a-picture = Цей файл не є зображенням. Ethos читає JPEG, PNG, GIF, WebP і BMP.
file-unsupported = Файл має формат { $format }, якого Ethos не читає. Збережіть його як JPEG або PNG.
file-too-large = Файл завеликий: ліміт — 20 МБ.
file-too-many-pixels = Зображення завелике: { $width } x { $height } пікс., а ліміт — 50 мегапікселів.
file-cut-short = Файл { $format } неповний (обрізаний). Збережіть або завантажте його ще раз.
file-damaged = Файл { $format } пошкоджено.

language-set = Відтепер я розмовляю тут українською.
language-usage = Надішліть /lang з одним із цих кодів: { $codes }

removal-notice = Видалено зображення, внесене до списку спаму (№ { $picture }).
spam-notice = Видалено повідомлення зі спамом.

challenge-group = Вітаємо! Щоб писати тут, підтвердьте, що ви людина.
challenge-request = Ви подали запит на приєднання до групи { $group }. Щоб приєднатися, підтвердьте, що ви людина.
challenge-task = Натисніть кнопку з малюнком: { $thing }
challenge-time = Час на відповідь: { $time }
challenge-passed = Правильно. Ласкаво просимо!
challenge-failed = Це не та кнопка.
challenge-not-yours = Ця перевірка не для вас.
time-seconds = { $count } с
time-minutes = { $count } хв
time-hours = { $count } год
thing-apple = яблуко
thing-banana = банан
thing-bell = дзвін
thing-bicycle = велосипед
thing-cactus = кактус
thing-cat = кіт
thing-dog = собака
thing-elephant = слон
thing-fish = риба
thing-guitar = гітара
thing-key = ключ
thing-rocket = ракета

vote-question = Це повідомлення — спам? Потрібно голосів: { $quorum }. Час на голосування: { $time }
vote-spam = Спам
vote-not-spam = Не спам
vote-counted = Ваш голос враховано.
vote-already = Ви вже проголосували.
vote-own-message = Не можна голосувати щодо власного повідомлення.
vote-too-new = Голосувати можуть лише ті, хто вже певний час у групі.
vote-closed = Це голосування завершено.
try-again = Не вдалося. Спробуйте трохи згодом.
vote-ended-spam = Голосування завершено: це спам. Спам: { $spam }, не спам: { $ham }.
vote-ended-not-spam = Голосування завершено: це не спам. Спам: { $spam }, не спам: { $ham }.
vote-ended-undecided = Голосування завершено без рішення. Спам: { $spam }, не спам: { $ham }.
vote-admin-spam = Рішення адміністратора: це спам.
vote-admin-not-spam = Рішення адміністратора: це не спам.

log-line = { $who } у групі { $group }: { $what }
cause-picture = Опубліковано зображення № { $picture } зі списку.
cause-album = Опубліковано в одному альбомі із зображенням зі списку.
cause-reported = Адміністратор поскаржився на повідомлення.
cause-returned = Повернення після блокування.
cause-challenge = Перевірку під час приєднання не пройдено.
cause-unchallenged = Повідомлення надіслано до проходження перевірки під час приєднання.
cause-known-spammer = Є у списку відомих спамерів.
cause-model = Мовна модель визнала повідомлення спамом.
cause-vote = Повідомлення визнано спамом за підсумками голосування.

step-delete = видалення
step-ban = блокування
step-kick = вилучення з групи
state-done = виконано
state-skipped = пропущено
state-failed = не вдалося
