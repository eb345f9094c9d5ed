# Machine-made from en.ftl, which explains each message.

report-saved = Išsaugota, laukia operatoriaus peržiūros.
report-known = Šis paveikslėlis jau yra sąraše, būsena: { $status }. Jo įrašas nepakeistas, o jūsų pranešimas išsaugotas prie jo.
report-reopened = Šis paveikslėlis jau yra sąraše ir buvo atmestas. Po jūsų pranešimo jis vėl laukia peržiūros.
report-repeated = Šis paveikslėlis jau yra sąraše, būsena: { $status }. Ši grupė apie jį pranešė jau daug kartų.
record-description = Aprašymas: { $description }
record-labels = Žymos: { $labels }
record-action = Veiksmas: { $action }
unknown-action = Neatpažinau „{ $words }“ kaip veiksmo, todėl pasirinkau { $action }. Galimi veiksmai: { $actions }
unknown-labels = Praleidau tai, ko neatpažinau kaip žymos: { $words }
status-pending = laukia peržiūros
status-live = aktyvus
status-disabled = išjungtas
status-rejected = atmestas

not-saved = Niekas neišsaugota. { $cause }
must-reply = Siųskite /{ $command } kaip atsakymą į paveikslėlį.
message-gone = Nematau tos žinutės; galbūt ji ištrinta.
no-picture = Toje žinutėje nėra paveikslėlio: atsakykite į nuotrauką arba paveikslėlio failą.
download-failed = Nepavyko atsisiųsti paveikslėlio. Po akimirkos bandykite dar kartą.
group-full = Ši grupė pasiekė peržiūros laukiančių pranešimų ribą: { $limit }. Bandykite dar kartą, kai jie bus peržiūrėti.
strangers-full = Grupės, nepažymėtos kaip patikimos, pasiekė bendrą peržiūros laukiančių pranešimų ribą. Bandykite vėliau arba paprašykite operatoriaus pažymėti šią grupę kaip patikimą.
file-empty = Failas tuščias.
file-not-a-picture = Šis failas nėra paveikslėlis. Ethos skaito JPEG, PNG, GIF, WebP ir BMP.
file-unsupported = Failas yra { $format } formato, kurio Ethos neskaito. Išsaugokite jį kaip JPEG arba PNG.
file-too-large = Failas per didelis: riba yra 20 MB.
file-too-many-pixels = Paveikslėlis per didelis: { $width } x { $height } piks., o riba yra 50 megapikselių.
file-cut-short = { $format } failas ne visas (nukirptas). Išsaugokite arba atsisiųskite jį iš naujo.
file-damaged = { $format } failas sugadintas.

language-set = Nuo šiol čia kalbu lietuviškai.
language-usage = Siųskite /lang su vienu iš šių kodų: { $codes }

removal-notice = Pašalintas į šlamšto sąrašą įtrauktas paveikslėlis (Nr. { $picture }).
spam-notice = Pašalinta šlamšto žinutė.

challenge-group = Sveiki! Norėdami čia rašyti, patvirtinkite, kad esate žmogus.
challenge-request = Paprašėte prisijungti prie grupės { $group }. Kad galėtume jus priimti, patvirtinkite, kad esate žmogus.
challenge-task = Paspauskite mygtuką, ant kurio yra: { $thing }
challenge-time = Laikas atsakyti: { $time }
challenge-passed = Teisingai. Sveiki prisijungę!
challenge-failed = Tai ne tas mygtukas.
challenge-not-yours = Ši patikra skirta ne jums.
time-seconds = { $count } sek.
time-minutes = { $count } min.
time-hours = { $count } val.
thing-apple = obuolys
thing-banana = bananas
thing-bell = varpas
thing-bicycle = dviratis
thing-cactus = kaktusas
thing-cat = katė
thing-dog = šuo
thing-elephant = dramblys
thing-fish = žuvis
thing-guitar = gitara
thing-key = raktas
thing-rocket = raketa

vote-question = Ar ši žinutė yra šlamštas? Reikia balsų: { $quorum }. Laikas balsuoti: { $time }
vote-spam = Šlamštas
vote-not-spam = Ne šlamštas
vote-counted = Jūsų balsas įskaitytas.
vote-already = Jūs jau balsavote.
vote-own-message = Negalite balsuoti dėl savo žinutės.
vote-too-new = Balsuoti gali tik nariai, kurie grupėje yra jau kurį laiką.
vote-closed = Šis balsavimas baigėsi.
try-again = Nepavyko. Po akimirkos bandykite dar kartą.
vote-ended-spam = Balsavimas baigėsi: tai šlamštas. Šlamštas: { $spam }, ne šlamštas: { $ham }.
vote-ended-not-spam = Balsavimas baigėsi: tai ne šlamštas. Šlamštas: { $spam }, ne šlamštas: { $ham }.
vote-ended-undecided = Balsavimas baigėsi be sprendimo. Šlamštas: { $spam }, ne šlamštas: { $ham }.
vote-admin-spam = Administratorius nusprendė: tai šlamštas.
vote-admin-not-spam = Administratorius nusprendė: tai ne šlamštas.

log-line = { $who } grupėje { $group }: { $what }
cause-picture = Paskelbė sąraše esantį paveikslėlį Nr. { $picture }.
cause-reworking = Paskelbė pakeistą sąraše esančio paveikslėlio Nr. { $picture } versiją.
cause-album = Paskelbė tai viename albume su sąraše esančiu paveikslėliu.
cause-reported = Administratorius pranešė apie žinutę.
cause-returned = Grįžo po užblokavimo.
cause-challenge = Neįveikė prisijungimo patikros.
cause-unchallenged = Parašė, nors prisijungimo patikros dar neįveikė.
cause-known-spammer = Yra žinomų šlamšto siuntėjų sąraše.
cause-model = Kalbos modelis žinutę palaikė šlamštu.
cause-vote = Balsavimu žinutė pripažinta šlamštu.
cause-reactions = Sureagavo į per daug žinučių.

step-delete = ištrynimas
step-ban = užblokavimas
step-kick = pašalinimas iš grupės
step-mute = nutildymas
state-done = atlikta
state-skipped = praleista
state-failed = nepavyko

start-text = Šalinu šlamštą iš Telegram grupių. Botas negali pasinaudoti pakvietimo nuoroda, todėl grupės savininkas turi mane pridėti kaip administratorių, galintį trinti žinutes ir blokuoti naudotojus. Tai galima padaryti per šią nuorodą: { $link }
leaving = Palieku grupę { $group }. { $cause }
stay-owner = Mane pridėti gali tik grupės savininkas.
stay-owner-unknown = Nepavyko nustatyti, ar mane pridėjo grupės savininkas. Savininkas turėtų mane pridėti savo vardu, o ne anonimiškai.
stay-members = Grupė per maža. Reikia narių: { $count }
stay-assigned = Lieku tik tose grupėse, kurias pasirinko mano operatoriai.

flag-usage = Siųskite /flaguser ir priežastį kaip atsakymą į asmens žinutę arba /flaguser, jo @username ar ID ir priežastį.
unflag-usage = Siųskite /unflaguser kaip atsakymą į asmens žinutę arba su jo @username ar ID.
flag-no-such-name = Tokio naudotojo vardo niekas neturi.
flag-no-such-number = Šis numeris nėra nė vieno grupės nario ID. Botai nemato telefono numerių, todėl nurodykite asmens @username ar ID arba atsakykite į jo žinutę.
flag-not-a-member = Šio asmens grupėje nėra. Vis tiek galite atsakyti į jo žinutę.
flag-not-a-person = Pažymėti galima tik žmones, o ne grupes, kanalus ar šį botą.
flag-admin = Administratoriaus negalima pažymėti jo paties grupėje.
flag-limit = Ši grupė pasiekė žymių ribą. Bandykite dar kartą, kai operatorius jas peržiūrės.
flag-saved = Pažymėjote asmenį { $who }.
flag-repeated = Ši grupė jau buvo pažymėjusi asmenį { $who }. Kiekviena grupė skaičiuojama vieną kartą.
flag-waiting = Žymė bus įskaityta, kai operatorius ją patvirtins.
flag-count = Grupės, kurių žymės jau įskaitytos: { $count } iš { $needed }.
flag-blacklisted = Šis asmuo yra juodajame sąraše.
flag-withdrawn = Šios grupės žymė asmeniui { $who } atšaukta.
flag-none = Šis asmuo neturi šios grupės žymės.

flag-led-to-ban = Jūsų žymė grupėje { $group } lėmė užblokavimą: { $who } dabar yra juodajame sąraše.
owner-removed = Pašalinau asmenį { $who } iš grupės { $group }, nes šis asmuo yra juodajame sąraše. Priežastys:
cause-blacklist = Yra juodajame sąraše.
