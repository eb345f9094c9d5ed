# Machine-made from en.ftl, which explains each message.

report-saved = Shranjeno, čaka na pregled operaterja.
report-known = Ta slika je že na seznamu, stanje: { $status }. Njen zapis ostaja nespremenjen, vaša prijava pa je shranjena ob njem.
report-reopened = Ta slika je že na seznamu in je bila zavrnjena. Z vašo prijavo znova čaka na pregled.
report-repeated = Ta slika je že na seznamu, stanje: { $status }. Ta skupina jo je prijavila že velikokrat.
record-description = Opis: { $description }
record-labels = Oznake: { $labels }
record-action = Dejanje: { $action }
unknown-action = Besedila »{ $words }« nisem prepoznal kot dejanje, zato sem izbral { $action }. Možna dejanja: { $actions }
unknown-labels = Izpustil sem, česar nisem prepoznal kot oznako: { $words }
status-pending = čaka na pregled
status-live = aktivna
status-disabled = onemogočena
status-rejected = zavrnjena

not-saved = Nič ni bilo shranjeno. { $cause }
must-reply = Pošljite /{ $command } kot odgovor na sliko.
message-gone = Tega sporočila ne vidim; morda je bilo izbrisano.
no-picture = V tem sporočilu ni slike: odgovorite na fotografijo ali slikovno datoteko.
download-failed = Slike ni bilo mogoče prenesti. Poskusite znova čez trenutek.
group-full = Ta skupina je dosegla omejitev čakajočih prijav: { $limit }. Poskusite znova, ko bodo pregledane.
strangers-full = Skupine, ki niso označene kot zaupanja vredne, so dosegle skupno omejitev čakajočih prijav. Poskusite pozneje ali prosite operaterja, naj to skupino označi kot zaupanja vredno.
file-empty = Datoteka je prazna.
file-not-a-picture = Datoteka ni slika. Ethos bere JPEG, PNG, GIF, WebP in BMP.
file-unsupported = Datoteka je v obliki { $format }, ki je Ethos ne bere. Shranite jo kot JPEG ali PNG.
file-too-large = Datoteka je prevelika: omejitev je 20 MB.
file-too-many-pixels = Slika je prevelika: { $width } x { $height } px, omejitev pa je 50 megapikslov.
file-cut-short = Datoteka { $format } je nepopolna (odrezana). Znova jo shranite ali prenesite.
file-damaged = Datoteka { $format } je poškodovana.

language-set = Odslej tukaj govorim slovensko.
language-usage = Pošljite /lang z eno od teh kod: { $codes }

removal-notice = Odstranjena je bila slika, ki je na seznamu neželene vsebine (št. { $picture }).
spam-notice = Odstranjeno je bilo neželeno sporočilo.

challenge-group = Dobrodošli! Če želite pisati tukaj, potrdite, da ste človek.
challenge-request = Zaprosili ste za pridružitev skupini { $group }. Za vstop potrdite, da ste človek.
challenge-task = Pritisnite gumb, na katerem je: { $thing }
challenge-time = Čas za odgovor: { $time }
challenge-passed = Pravilno. Dobrodošli!
challenge-failed = To ni bil pravi gumb.
challenge-not-yours = To preverjanje ni namenjeno vam.
time-seconds = { $count } s
time-minutes = { $count } min
time-hours = { $count } h
thing-apple = jabolko
thing-banana = banana
thing-bell = zvon
thing-bicycle = kolo
thing-cactus = kaktus
thing-cat = mačka
thing-dog = pes
thing-elephant = slon
thing-fish = riba
thing-guitar = kitara
thing-key = ključ
thing-rocket = raketa

vote-question = Je to sporočilo neželeno? Potrebno število glasov: { $quorum }. Čas za glasovanje: { $time }
vote-spam = Neželeno
vote-not-spam = Ni neželeno
vote-counted = Vaš glas je upoštevan.
vote-already = Glasovali ste že.
vote-own-message = O svojem sporočilu ne morete glasovati.
vote-too-new = Glasujejo lahko le člani, ki so v skupini že nekaj časa.
vote-closed = To glasovanje je končano.
try-again = Ni uspelo. Poskusite znova čez trenutek.
vote-ended-spam = Glasovanje je končano: sporočilo je neželeno. Neželeno: { $spam }, ni neželeno: { $ham }.
vote-ended-not-spam = Glasovanje je končano: sporočilo ni neželeno. Neželeno: { $spam }, ni neželeno: { $ham }.
vote-ended-undecided = Glasovanje je končano brez odločitve. Neželeno: { $spam }, ni neželeno: { $ham }.
vote-admin-spam = Odločitev skrbnika: sporočilo je neželeno.
vote-admin-not-spam = Odločitev skrbnika: sporočilo ni neželeno.

log-line = { $who } v skupini { $group }: { $what }
cause-picture = Objavljena slika št. { $picture } s seznama.
cause-reworking = Objavljena spremenjena različica slike št. { $picture } s seznama.
cause-album = Objavljeno v istem albumu kot slika s seznama.
cause-reported = Skrbnik je prijavil objavo.
cause-returned = Vrnitev po prepovedi dostopa.
cause-challenge = Preverjanje ob pridružitvi ni bilo opravljeno.
cause-unchallenged = Objava pred opravljenim preverjanjem ob pridružitvi.
cause-known-spammer = Je na seznamu znanih pošiljateljev neželene vsebine.
cause-model = Jezikovni model je sporočilo ocenil kot neželeno.
cause-vote = Sporočilo je bilo z glasovanjem označeno kot neželeno.
cause-reactions = Odzivi na preveč sporočil.

step-delete = izbris
step-ban = prepoved dostopa
step-kick = odstranitev iz skupine
step-mute = utišanje
state-done = opravljeno
state-skipped = preskočeno
state-failed = ni uspelo

start-text = Iz skupin v Telegramu odstranjujem neželeno vsebino. Bot ne more uporabiti povezave s povabilom, zato me mora lastnik skupine dodati kot skrbnika, ki sme brisati sporočila in uporabnikom prepovedati dostop. To stori s to povezavo: { $link }
leaving = Zapuščam skupino { $group }. { $cause }
stay-owner = Doda me lahko le lastnik skupine.
stay-owner-unknown = Ni bilo mogoče ugotoviti, ali me je dodal lastnik skupine. Lastnik naj me doda v svojem imenu, ne anonimno.
stay-members = Skupina je premajhna. Potrebno število članov: { $count }
stay-assigned = Ostanem le v skupinah, ki so jih izbrali moji operaterji.

flag-usage = Pošljite /flaguser in razlog kot odgovor na sporočilo osebe ali pa /flaguser, njen @username ali ID in razlog.
unflag-usage = Pošljite /unflaguser kot odgovor na sporočilo osebe ali pa z njenim @username ali ID-jem.
flag-no-such-name = Nihče nima tega uporabniškega imena.
flag-no-such-number = Ta številka ni ID nobenega člana skupine. Boti ne vidijo telefonskih številk, zato uporabite @username ali ID osebe ali pa odgovorite na njeno sporočilo.
flag-not-a-member = Te osebe ni v skupini. Še vedno lahko odgovorite na katero od njenih sporočil.
flag-not-a-person = Označiti je mogoče le ljudi, ne pa skupin, kanalov ali tega bota.
flag-admin = Skrbnika ni mogoče označiti v njegovi lastni skupini.
flag-limit = Ta skupina je dosegla omejitev označb. Poskusite znova, ko jih operater pregleda.
flag-saved = Označili ste osebo { $who }.
flag-repeated = Ta skupina je osebo { $who } že označila. Vsaka skupina šteje enkrat.
flag-waiting = Označba bo upoštevana, ko jo operater sprejme.
flag-count = Skupine, katerih označbe so doslej upoštevane: { $count } od { $needed }.
flag-blacklisted = Ta oseba je na črnem seznamu.
flag-withdrawn = Označba te skupine za osebo { $who } je umaknjena.
flag-none = Ta oseba nima označbe te skupine.

flag-led-to-ban = Vaša označba v skupini { $group } je privedla do prepovedi dostopa: { $who } je zdaj na črnem seznamu.
owner-removed = Osebo { $who } sem odstranil iz skupine { $group }, ker je na črnem seznamu. Razlogi:
cause-blacklist = Je na črnem seznamu.
