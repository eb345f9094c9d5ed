# Machine-made from en.ftl, which explains each message.

report-saved = Uložené, čaká na kontrolu operátorom.
report-known = Tento obrázok už je v zozname, stav: { $status }. Jeho záznam sa nemení a vaše hlásenie je uložené pri ňom.
report-reopened = Tento obrázok už je v zozname a bol zamietnutý. Vaše hlásenie ho vracia na kontrolu.
report-repeated = Tento obrázok už je v zozname, stav: { $status }. Táto skupina ho nahlásila už veľakrát.
record-description = Popis: { $description }
record-labels = Štítky: { $labels }
record-action = Akcia: { $action }
unknown-action = Výrazu „{ $words }“ som ako akcii nerozumel, preto som použil { $action }. Možné akcie: { $actions }
unknown-labels = Vynechal som, čomu som ako štítku nerozumel: { $words }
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
cause-reworking = Odoslaná upravená verzia obrázka č. { $picture } zo zoznamu.
cause-album = Odoslané v jednom albume s obrázkom zo zoznamu.
cause-reported = Správca nahlásil správu.
cause-returned = Návrat po zablokovaní.
cause-challenge = Neúspešné vstupné overenie.
cause-unchallenged = Správa odoslaná pred splnením vstupného overenia.
cause-known-spammer = Je v zozname známych spamerov.
cause-model = Jazykový model vyhodnotil správu ako spam.
cause-vote = Správa bola hlasovaním označená za spam.
cause-reactions = Reakcie na príliš veľa správ.

step-delete = vymazanie
step-ban = zablokovanie
step-kick = odobratie zo skupiny
step-mute = umlčanie
state-done = hotovo
state-skipped = preskočené
state-failed = zlyhalo

start-text = Odstraňujem spam zo skupín na Telegrame. Bot nemôže použiť odkaz s pozvánkou, preto ma musí pridať vlastník skupiny, a to ako správcu s právom mazať správy a blokovať používateľov. Slúži na to tento odkaz: { $link }
leaving = Opúšťam skupinu { $group }. { $cause }
stay-owner = Pridať ma môže len vlastník skupiny.
stay-owner-unknown = Nepodarilo sa overiť, že ma pridal vlastník skupiny. Vlastník by ma mal pridať pod svojím menom, nie anonymne.
stay-members = Skupina je príliš malá. Potrebný počet členov: { $count }
stay-assigned = Zostávam len v skupinách, ktoré vybrali moji operátori.

flag-usage = Pošlite /flaguser a dôvod ako odpoveď na správu danej osoby, alebo /flaguser, jej @username či ID a dôvod.
unflag-usage = Pošlite /unflaguser ako odpoveď na správu danej osoby, alebo s jej @username či ID.
flag-no-such-name = Toto používateľské meno nikto nemá.
flag-no-such-number = Toto číslo nie je ID žiadneho člena skupiny. Boty telefónne čísla nevidia, preto použite @username či ID danej osoby alebo odpovedzte na jej správu.
flag-not-a-member = Táto osoba nie je v skupine. Stále však môžete odpovedať na niektorú jej správu.
flag-not-a-person = Označiť možno len ľudí, nie skupiny, kanály ani tohto bota.
flag-admin = Správcu nemožno označiť v jeho vlastnej skupine.
flag-limit = Táto skupina dosiahla limit označení. Skúste to znova, keď ich operátor skontroluje.
flag-saved = Označili ste osobu { $who }.
flag-repeated = Táto skupina už osobu { $who } označila. Každá skupina sa počíta raz.
flag-waiting = Označenie sa započíta, keď ho operátor prijme.
flag-count = Skupiny, ktorých označenia sa zatiaľ počítajú: { $count } z { $needed }.
flag-blacklisted = Táto osoba je na čiernej listine.
flag-withdrawn = Označenie osoby { $who } touto skupinou bolo odvolané.
flag-none = Táto osoba nemá od tejto skupiny žiadne označenie.

flag-led-to-ban = Vaše označenie v skupine { $group } viedlo k zablokovaniu: { $who } je teraz na čiernej listine.
owner-removed = Odobral som osobu { $who } zo skupiny { $group }, pretože je na čiernej listine. Dôvody:
cause-blacklist = Je na čiernej listine.
