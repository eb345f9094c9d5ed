# Machine-made from en.ftl, which explains each message.

report-saved = Сохранено, ожидает проверки оператором.
report-known = Это изображение уже есть в списке, статус: { $status }. Запись не изменилась, ваша жалоба сохранена вместе с ней.
report-reopened = Это изображение уже есть в списке и ранее было отклонено. Ваша жалоба возвращает его на проверку.
report-repeated = Это изображение уже есть в списке, статус: { $status }. Эта группа жаловалась на него уже много раз.
record-description = Описание: { $description }
record-labels = Метки: { $labels }
record-action = Действие: { $action }
status-pending = ожидает проверки
status-live = активно
status-disabled = отключено
status-rejected = отклонено

not-saved = Ничего не сохранено. { $cause }
must-reply = Отправьте /{ $command } в ответ на изображение.
message-gone = Я не вижу это сообщение: возможно, оно удалено.
no-picture = В этом сообщении нет изображения: ответьте на фото или файл с изображением.
download-failed = Не удалось скачать изображение. Попробуйте чуть позже.
group-full = Эта группа достигла лимита жалоб, ожидающих проверки: { $limit }. Попробуйте снова, когда их проверят.
strangers-full = Группы, не отмеченные как доверенные, достигли общего лимита жалоб, ожидающих проверки. Попробуйте позже или попросите оператора сделать эту группу доверенной.
file-empty = Файл пуст.
file-not-a-picture = Этот файл не является изображением. Ethos читает JPEG, PNG, GIF, WebP и BMP.
file-unsupported = Файл имеет формат { $format }, который Ethos не читает. Сохраните его как JPEG или PNG.
file-too-large = Файл слишком большой: лимит — 20 МБ.
file-too-many-pixels = Изображение слишком большое: { $width } x { $height } пикс., а лимит — 50 мегапикселей.
file-cut-short = Файл { $format } неполный (обрезан). Сохраните или скачайте его заново.
file-damaged = Файл { $format } повреждён.

language-set = Теперь я говорю здесь по-русски.
language-usage = Отправьте /lang с одним из этих кодов: { $codes }

removal-notice = Удалено изображение, внесённое в список спама (№ { $picture }).
spam-notice = Удалено сообщение со спамом.

challenge-group = Добро пожаловать! Чтобы писать здесь, подтвердите, что вы человек.
challenge-request = Вы подали заявку на вступление в группу { $group }. Чтобы вступить, подтвердите, что вы человек.
challenge-task = Нажмите кнопку с рисунком: { $thing }
challenge-time = Время на ответ: { $time }
challenge-passed = Верно. Добро пожаловать!
challenge-failed = Это не та кнопка.
challenge-not-yours = Эта проверка не для вас.
time-seconds = { $count } с
time-minutes = { $count } мин
time-hours = { $count } ч
thing-apple = яблоко
thing-banana = банан
thing-bell = колокольчик
thing-bicycle = велосипед
thing-cactus = кактус
thing-cat = кошка
thing-dog = собака
thing-elephant = слон
thing-fish = рыба
thing-guitar = гитара
thing-key = ключ
thing-rocket = ракета

vote-question = Это сообщение — спам? Нужно голосов: { $quorum }. Время на голосование: { $time }
vote-spam = Спам
vote-not-spam = Не спам
vote-counted = Ваш голос учтён.
vote-already = Вы уже проголосовали.
vote-own-message = Нельзя голосовать по поводу своего сообщения.
vote-too-new = Голосовать могут только те, кто уже некоторое время состоит в группе.
vote-closed = Это голосование завершено.
try-again = Не получилось. Попробуйте чуть позже.
vote-ended-spam = Голосование завершено: это спам. Спам: { $spam }, не спам: { $ham }.
vote-ended-not-spam = Голосование завершено: это не спам. Спам: { $spam }, не спам: { $ham }.
vote-ended-undecided = Голосование завершено без решения. Спам: { $spam }, не спам: { $ham }.
vote-admin-spam = Решение администратора: это спам.
vote-admin-not-spam = Решение администратора: это не спам.

log-line = { $who } в группе { $group }: { $what }
cause-picture = Опубликовано изображение № { $picture } из списка.
cause-album = Опубликовано в одном альбоме с изображением из списка.
cause-reported = Администратор пожаловался на сообщение.
cause-returned = Возвращение после блокировки.
cause-challenge = Проверка при вступлении не пройдена.
cause-unchallenged = Сообщение отправлено до прохождения проверки при вступлении.
cause-known-spammer = Числится в списке известных спамеров.
cause-model = Языковая модель сочла сообщение спамом.
cause-vote = Сообщение признано спамом по итогам голосования.

step-delete = удаление
step-ban = блокировка
step-kick = исключение из группы
state-done = выполнено
state-skipped = пропущено
state-failed = не удалось
