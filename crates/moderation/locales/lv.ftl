# Machine-made from en.ftl, which explains each message.

report-saved = Saglabāts, gaida operatora pārbaudi.
report-known = Šis attēls jau ir sarakstā, statuss: { $status }. Tā ieraksts nav mainīts, un jūsu ziņojums ir saglabāts pie tā.
report-reopened = Šis attēls jau ir sarakstā un bija noraidīts. Pēc jūsu ziņojuma tas atkal gaida pārbaudi.
report-repeated = Šis attēls jau ir sarakstā, statuss: { $status }. Šī grupa par to ir ziņojusi jau daudz reižu.
record-description = Apraksts: { $description }
record-labels = Birkas: { $labels }
record-action = Darbība: { $action }
unknown-action = Es nesapratu „{ $words }“ kā darbību, tāpēc izvēlējos { $action }. Iespējamās darbības: { $actions }
unknown-labels = Es izlaidu to, ko nesapratu kā birku: { $words }
status-pending = gaida pārbaudi
status-live = aktīvs
status-disabled = izslēgts
status-rejected = noraidīts

not-saved = Nekas netika saglabāts. { $cause }
must-reply = Nosūtiet /{ $command } kā atbildi uz attēlu.
message-gone = Es neredzu šo ziņu; iespējams, tā ir izdzēsta.
no-picture = Šajā ziņā nav attēla: atbildiet uz fotoattēlu vai attēla failu.
download-failed = Attēlu neizdevās lejupielādēt. Pēc brīža mēģiniet vēlreiz.
group-full = Šī grupa ir sasniegusi neizskatīto ziņojumu limitu: { $limit }. Mēģiniet vēlreiz, kad tie būs izskatīti.
strangers-full = Grupas, kas nav atzīmētas kā uzticamas, ir sasniegušas kopīgo neizskatīto ziņojumu limitu. Mēģiniet vēlāk vai palūdziet operatoram atzīmēt šo grupu kā uzticamu.
file-empty = Fails ir tukšs.
file-not-a-picture = Šis fails nav attēls. Ethos lasa JPEG, PNG, GIF, WebP un BMP.
file-unsupported = Fails ir { $format } formātā, ko Ethos nelasa. Saglabājiet to kā JPEG vai PNG.
file-too-large = Fails ir pārāk liels: limits ir 20 MB.
file-too-many-pixels = Attēls ir pārāk liels: { $width } x { $height } px, bet limits ir 50 megapikseļi.
file-cut-short = { $format } fails ir nepilnīgs (aprauts). Saglabājiet vai lejupielādējiet to vēlreiz.
file-damaged = { $format } fails ir bojāts.

language-set = Turpmāk es šeit runāšu latviski.
language-usage = Nosūtiet /lang ar vienu no šiem kodiem: { $codes }

removal-notice = Izdzēsts spama sarakstā iekļauts attēls (Nr. { $picture }).
spam-notice = Izdzēsts spama ziņojums.

challenge-group = Laipni lūdzam! Lai šeit rakstītu, apstipriniet, ka esat cilvēks.
challenge-request = Jūs lūdzāt pievienoties grupai { $group }. Lai tajā iekļūtu, apstipriniet, ka esat cilvēks.
challenge-task = Nospiediet pogu, uz kuras ir: { $thing }
challenge-time = Laiks atbildei: { $time }
challenge-passed = Pareizi. Laipni lūdzam!
challenge-failed = Tā nebija īstā poga.
challenge-not-yours = Šī pārbaude nav paredzēta jums.
time-seconds = { $count } s
time-minutes = { $count } min
time-hours = { $count } h
thing-apple = ābols
thing-banana = banāns
thing-bell = zvans
thing-bicycle = velosipēds
thing-cactus = kaktuss
thing-cat = kaķis
thing-dog = suns
thing-elephant = zilonis
thing-fish = zivs
thing-guitar = ģitāra
thing-key = atslēga
thing-rocket = raķete

vote-question = Vai šī ziņa ir spams? Vajadzīgais balsu skaits: { $quorum }. Laiks balsošanai: { $time }
vote-spam = Spams
vote-not-spam = Nav spams
vote-counted = Jūsu balss ir ieskaitīta.
vote-already = Jūs jau nobalsojāt.
vote-own-message = Par savu ziņu balsot nevar.
vote-too-new = Balsot var tikai dalībnieki, kas grupā ir jau kādu laiku.
vote-closed = Šī balsošana ir beigusies.
try-again = Neizdevās. Pēc brīža mēģiniet vēlreiz.
vote-ended-spam = Balsošana ir beigusies: tas ir spams. Spams: { $spam }, nav spams: { $ham }.
vote-ended-not-spam = Balsošana ir beigusies: tas nav spams. Spams: { $spam }, nav spams: { $ham }.
vote-ended-undecided = Balsošana ir beigusies bez lēmuma. Spams: { $spam }, nav spams: { $ham }.
vote-admin-spam = Administrators nolēma: tas ir spams.
vote-admin-not-spam = Administrators nolēma: tas nav spams.

log-line = { $who } grupā { $group }: { $what }
cause-picture = Publicēja sarakstā iekļauto attēlu Nr. { $picture }.
cause-reworking = Publicēja sarakstā iekļautā attēla Nr. { $picture } pārveidotu versiju.
cause-album = Publicēja to vienā albumā ar sarakstā iekļautu attēlu.
cause-reported = Administrators ziņoja par šo ziņu.
cause-returned = Atgriezās pēc bloķēšanas.
cause-challenge = Neizturēja pievienošanās pārbaudi.
cause-unchallenged = Rakstīja pirms pievienošanās pārbaudes izturēšanas.
cause-known-spammer = Ir zināmo spama sūtītāju sarakstā.
cause-model = Valodas modelis uzskatīja ziņu par spamu.
cause-vote = Balsojumā ziņa atzīta par spamu.
cause-reactions = Reaģēja uz pārāk daudzām ziņām.

step-delete = dzēšana
step-ban = bloķēšana
step-kick = izņemšana no grupas
step-mute = apklusināšana
state-done = izpildīts
state-skipped = izlaists
state-failed = neizdevās

start-text = Es dzēšu spamu Telegram grupās. Bots nevar izmantot uzaicinājuma saiti, tāpēc grupas īpašniekam mani jāpievieno kā administratoru, kas drīkst dzēst ziņas un bloķēt lietotājus. To var izdarīt ar šo saiti: { $link }
leaving = Es pametu grupu { $group }. { $cause }
stay-owner = Mani drīkst pievienot tikai grupas īpašnieks.
stay-owner-unknown = Neizdevās noteikt, vai mani pievienoja grupas īpašnieks. Īpašniekam mani jāpievieno savā vārdā, nevis anonīmi.
stay-members = Grupa ir pārāk maza. Vajadzīgais dalībnieku skaits: { $count }
stay-assigned = Es palieku tikai grupās, ko izvēlējušies mani operatori.

flag-usage = Nosūtiet /flaguser un iemeslu kā atbildi uz personas ziņu vai arī /flaguser, personas @username vai ID un iemeslu.
unflag-usage = Nosūtiet /unflaguser kā atbildi uz personas ziņu vai arī ar personas @username vai ID.
flag-no-such-name = Nevienam nav šāda lietotājvārda.
flag-no-such-number = Šis numurs nav neviena grupas dalībnieka ID. Boti neredz tālruņa numurus, tāpēc norādiet personas @username vai ID vai arī atbildiet uz šīs personas ziņu.
flag-not-a-member = Šīs personas nav grupā. Tomēr varat atbildēt uz kādu šīs personas ziņu.
flag-not-a-person = Atzīmēt var tikai cilvēkus, nevis grupas, kanālus vai šo botu.
flag-admin = Administratoru nevar atzīmēt viņa paša grupā.
flag-limit = Šī grupa ir sasniegusi atzīmju limitu. Mēģiniet vēlreiz, kad operators tās būs izskatījis.
flag-saved = Jūs atzīmējāt personu { $who }.
flag-repeated = Šī grupa jau bija atzīmējusi personu { $who }. Katra grupa tiek skaitīta vienu reizi.
flag-waiting = Atzīme tiks ieskaitīta, kad operators to apstiprinās.
flag-count = Grupas, kuru atzīmes jau ir ieskaitītas: { $count } no { $needed }.
flag-blacklisted = Šī persona ir melnajā sarakstā.
flag-withdrawn = Šīs grupas atzīme personai { $who } ir atsaukta.
flag-none = Šai personai nav šīs grupas atzīmes.

flag-led-to-ban = Jūsu atzīme grupā { $group } ir novedusi pie bloķēšanas: { $who } tagad ir melnajā sarakstā.
owner-removed = Es izņēmu personu { $who } no grupas { $group }, jo šī persona ir melnajā sarakstā. Iemesli:
cause-blacklist = Ir melnajā sarakstā.
