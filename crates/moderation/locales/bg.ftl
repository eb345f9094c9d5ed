# Machine-made from en.ftl, which explains each message.

report-saved = Запазено е и чака преглед от оператор.
report-known = Това изображение вече е в списъка със статус „{ $status }“. Записът не е променен, а сигналът ви е запазен към него.
report-reopened = Това изображение вече е в списъка и е било отхвърлено. Сигналът ви го връща за преглед.
report-repeated = Това изображение вече е в списъка със статус „{ $status }“ и тази група го е докладвала много пъти.
record-description = Описание: { $description }
record-labels = Етикети: { $labels }
record-action = Действие: { $action }
status-pending = чака преглед
status-live = активно
status-disabled = изключено
status-rejected = отхвърлено

not-saved = Нищо не е запазено. { $cause }
must-reply = Изпратете /{ $command } като отговор на изображението.
message-gone = Не виждам това съобщение; може да е изтрито.
no-picture = В това съобщение няма изображение: отговорете на снимка или на файл с изображение.
download-failed = Изображението не можа да бъде изтеглено. Опитайте отново след малко.
group-full = Тази група достигна лимита си за чакащи сигнали: { $limit }. Опитайте отново, след като бъдат прегледани.
strangers-full = Групите, които не са доверени, достигнаха общия си лимит за чакащи сигнали. Опитайте по-късно или помолете оператор да отбележи тази група като доверена.
file-empty = Файлът е празен.
file-not-a-picture = Файлът не е изображение. Ethos чете JPEG, PNG, GIF, WebP и BMP.
file-unsupported = Файлът е във формат { $format }, който Ethos не чете. Запазете го като JPEG или PNG.
file-too-large = Файлът е твърде голям: лимитът е 20 MB.
file-too-many-pixels = Изображението е твърде голямо: { $width } x { $height } пиксела, а лимитът е 50 мегапиксела.
file-cut-short = Файлът във формат { $format } е непълен (отрязан). Запазете го или го изтеглете отново.
file-damaged = Файлът във формат { $format } е повреден.

language-set = Отсега нататък тук говоря на български.
language-usage = Изпратете /lang с един от тези кодове: { $codes }

removal-notice = Премахнато е изображение, вписано като спам (№ { $picture }).
spam-notice = Премахнато е съобщение със спам.

challenge-group = Добре дошли! За да пишете тук, потвърдете, че сте човек.
challenge-request = Заявихте присъединяване към { $group }. За да влезете, потвърдете, че сте човек.
challenge-task = Натиснете бутона, на който има: { $thing }
challenge-time = Време за отговор: { $time }
challenge-passed = Правилно. Добре дошли!
challenge-failed = Това не е правилният бутон.
challenge-not-yours = Тази проверка не е за вас.
time-seconds = { $count } сек
time-minutes = { $count } мин
time-hours = { $count } ч
thing-apple = ябълка
thing-banana = банан
thing-bell = камбана
thing-bicycle = велосипед
thing-cactus = кактус
thing-cat = котка
thing-dog = куче
thing-elephant = слон
thing-fish = риба
thing-guitar = китара
thing-key = ключ
thing-rocket = ракета

vote-question = Спам ли е това съобщение? Нужни гласове: { $quorum }. Време за гласуване: { $time }
vote-spam = Спам
vote-not-spam = Не е спам
vote-counted = Гласът ви е отчетен.
vote-already = Вече сте гласували.
vote-own-message = Не можете да гласувате за собственото си съобщение.
vote-too-new = Могат да гласуват само членове, които са в групата от известно време.
vote-closed = Това гласуване приключи.
try-again = Не се получи. Опитайте отново след малко.
vote-ended-spam = Гласуването приключи: това е спам. Спам: { $spam }, не е спам: { $ham }.
vote-ended-not-spam = Гласуването приключи: това не е спам. Спам: { $spam }, не е спам: { $ham }.
vote-ended-undecided = Гласуването приключи без решение. Спам: { $spam }, не е спам: { $ham }.
vote-admin-spam = Администратор реши: това е спам.
vote-admin-not-spam = Администратор реши: това не е спам.

log-line = { $who } в { $group }: { $what }
cause-picture = Публикува изображение № { $picture } от списъка.
cause-album = Публикува го в един албум с изображение от списъка.
cause-reported = Администратор докладва съобщението.
cause-returned = Върна се след блокиране.
cause-challenge = Не премина проверката при присъединяване.
cause-unchallenged = Писа, преди да премине проверката при присъединяване.
cause-known-spammer = Фигурира в списък с известни спамъри.
cause-model = Езиковият модел определи съобщението като спам.
cause-vote = Съобщението е обявено за спам след гласуване.

step-delete = изтриване
step-ban = блокиране
step-kick = премахване от групата
state-done = изпълнено
state-skipped = пропуснато
state-failed = неуспешно
