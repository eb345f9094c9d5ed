# Machine-made from en.ftl, which explains each message.

report-saved = Uložené, čaká na kontrolu operátorom.
report-known = Tento obrázok už je v zozname, stav: { $status }. Jeho záznam sa nemení a vaše hlásenie je uložené pri ňom.
report-reopened = Tento obrázok už je v zozname a bol zamietnutý. Vaše hlásenie ho vracia na kontrolu.
report-repeated = Tento obrázok už je v zozname, stav: { $status }. Táto skupina ho nahlásila už veľakrát.
record-description = Popis: { $description }
record-labels = Štítky: { $labels }
record-action = Akcia: { $action }
status-pending = čaká na kontrolu
status-live = aktívny
status-disabled = vypnutý
status-rejected = zamietnutý

not-saved = Nič sa neuložilo. { $cause }
must-reply = Pošlite /{ $command } ako odpoveď na obrázok.
message-gone = Túto správu nevidím, možno bola vymazaná.
no-picture = V tejto správe nie je obrázok: odpovedzte na fotku alebo súbor s obrázkom.
download-failed = Obrázok sa nepodarilo stiahnuť. Skúste to o chvíľu znova.
group-full = Táto skupina dosiahla limit čakajúcich hlásení: { $limit }. Skúste to znova, keď budú skontrolované.
strangers-full = Skupiny, ktoré nie sú označené ako dôveryhodné, dosiahli spoločný limit čakajúcich hlásení. Skúste to neskôr alebo požiadajte operátora, aby túto skupinu označil ako dôveryhodnú.
file-empty = Súbor je prázdny.
file-not-a-picture = Súbor nie je obrázok. Ethos číta JPEG, PNG, GIF, WebP a BMP.
file-unsupported = Súbor je vo formáte { $format }, ktorý Ethos nečíta. Uložte ho ako JPEG alebo PNG.
file-too-large = Súbor je príliš veľký: limit je 20 MB.
file-too-many-pixels = Obrázok je príliš veľký: { $width } x { $height } px, limit je 50 megapixelov.
file-cut-short = Súbor { $format } je neúplný (skrátený). Uložte alebo stiahnite ho znova.
file-damaged = Súbor { $format } je poškodený.

language-set = Odteraz tu hovorím po slovensky.
language-usage = Pošlite /lang s jedným z týchto kódov: { $codes }

removal-notice = Bol odstránený obrázok uvedený v zozname spamu (č. { $picture }).
spam-notice = Bola odstránená správa so spamom.

challenge-group = Vitajte! Ak sem chcete písať, potvrďte, že ste človek.
challenge-request = Požiadali ste o vstup do skupiny { $group }. Ak chcete vstúpiť, potvrďte, že ste človek.
challenge-task = Stlačte tlačidlo, na ktorom je: { $thing }
challenge-time = Čas na odpoveď: { $time }
challenge-passed = Správne. Vitajte!
challenge-failed = To nebolo správne tlačidlo.
challenge-not-yours = Toto overenie nie je určené vám.
time-seconds = { $count } s
time-minutes = { $count } min
time-hours = { $count } h
thing-apple = jablko
thing-banana = banán
thing-bell = zvon
thing-bicycle = bicykel
thing-cactus = kaktus
thing-cat = mačka
thing-dog = pes
thing-elephant = slon
thing-fish = ryba
thing-guitar = gitara
thing-key = kľúč
thing-rocket = raketa

vote-question = Je táto správa spam? Potrebný počet hlasov: { $quorum }. Čas na hlasovanie: { $time }
vote-spam = Spam
vote-not-spam = Nie je spam
vote-counted = Váš hlas bol započítaný.
vote-already = Už ste hlasovali.
vote-own-message = O vlastnej správe hlasovať nemôžete.
vote-too-new = Hlasovať môžu len členovia, ktorí sú v skupine už nejaký čas.
vote-closed = Toto hlasovanie sa skončilo.
try-again = Nepodarilo sa. Skúste to o chvíľu znova.
vote-ended-spam = Hlasovanie sa skončilo: je to spam. Spam: { $spam }, nie je spam: { $ham }.
vote-ended-not-spam = Hlasovanie sa skončilo: nie je to spam. Spam: { $spam }, nie je spam: { $ham }.
vote-ended-undecided = Hlasovanie sa skončilo bez rozhodnutia. Spam: { $spam }, nie je spam: { $ham }.
vote-admin-spam = Správca rozhodol: je to spam.
vote-admin-not-spam = Správca rozhodol: nie je to spam.

log-line = { $who } v skupine { $group }: { $what }
cause-picture = Odoslaný obrázok č. { $picture } zo zoznamu.
cause-album = Odoslané v jednom albume s obrázkom zo zoznamu.
cause-reported = Správca nahlásil správu.
cause-returned = Návrat po zablokovaní.
cause-challenge = Neúspešné vstupné overenie.
cause-unchallenged = Správa odoslaná pred splnením vstupného overenia.
cause-known-spammer = Je v zozname známych spamerov.
cause-model = Jazykový model vyhodnotil správu ako spam.
cause-vote = Správa bola hlasovaním označená za spam.

step-delete = vymazanie
step-ban = zablokovanie
step-kick = odobratie zo skupiny
state-done = hotovo
state-skipped = preskočené
state-failed = zlyhalo
