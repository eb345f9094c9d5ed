# Machine-made from en.ftl, which explains each message.

report-saved = Uloženo, čeká na kontrolu operátorem.
report-known = Tento obrázek už je na seznamu, stav: { $status }. Jeho záznam se nemění a vaše hlášení je uloženo u něj.
report-reopened = Tento obrázek už je na seznamu a byl zamítnut. Vaše hlášení ho vrací ke kontrole.
report-repeated = Tento obrázek už je na seznamu, stav: { $status }. Tato skupina ho nahlásila už mnohokrát.
record-description = Popis: { $description }
record-labels = Štítky: { $labels }
record-action = Akce: { $action }
unknown-action = Výrazu „{ $words }“ jsem jako akci nerozuměl, proto jsem použil { $action }. Možné akce: { $actions }
unknown-labels = Vynechal jsem, čemu jsem jako štítku nerozuměl: { $words }
status-pending = čeká na kontrolu
status-live = aktivní
status-disabled = vypnutý
status-rejected = zamítnutý

not-saved = Nic se neuložilo. { $cause }
must-reply = Pošlete /{ $command } jako odpověď na obrázek.
message-gone = Tuto zprávu nevidím, možná byla smazána.
no-picture = V této zprávě není obrázek: odpovězte na fotku nebo soubor s obrázkem.
download-failed = Obrázek se nepodařilo stáhnout. Zkuste to za chvíli znovu.
group-full = Tato skupina dosáhla limitu čekajících hlášení: { $limit }. Zkuste to znovu, až budou zkontrolována.
strangers-full = Skupiny, které nejsou označeny jako důvěryhodné, dosáhly společného limitu čekajících hlášení. Zkuste to později nebo požádejte operátora, aby tuto skupinu označil jako důvěryhodnou.
file-empty = Soubor je prázdný.
file-not-a-picture = Soubor není obrázek. Ethos čte JPEG, PNG, GIF, WebP a BMP.
file-unsupported = Soubor je ve formátu { $format }, který Ethos nečte. Uložte ho jako JPEG nebo PNG.
file-too-large = Soubor je příliš velký: limit je 20 MB.
file-too-many-pixels = Obrázek je příliš velký: { $width } x { $height } px, limit je 50 megapixelů.
file-cut-short = Soubor { $format } je neúplný (useknutý). Uložte nebo stáhněte ho znovu.
file-damaged = Soubor { $format } je poškozený.

language-set = Odteď tu mluvím česky.
language-usage = Pošlete /lang s jedním z těchto kódů: { $codes }

removal-notice = Byl odstraněn obrázek vedený na seznamu spamu (č. { $picture }).
spam-notice = Byla odstraněna zpráva se spamem.

challenge-group = Vítejte! Chcete-li sem psát, potvrďte, že jste člověk.
challenge-request = Žádáte o vstup do skupiny { $group }. Chcete-li vstoupit, potvrďte, že jste člověk.
challenge-task = Stiskněte tlačítko, na kterém je: { $thing }
challenge-time = Čas na odpověď: { $time }
challenge-passed = Správně. Vítejte!
challenge-failed = To nebylo správné tlačítko.
challenge-not-yours = Toto ověření není určeno vám.
time-seconds = { $count } s
time-minutes = { $count } min
time-hours = { $count } h
thing-apple = jablko
thing-banana = banán
thing-bell = zvon
thing-bicycle = jízdní kolo
thing-cactus = kaktus
thing-cat = kočka
thing-dog = pes
thing-elephant = slon
thing-fish = ryba
thing-guitar = kytara
thing-key = klíč
thing-rocket = raketa

vote-question = Je tato zpráva spam? Potřebný počet hlasů: { $quorum }. Čas na hlasování: { $time }
vote-spam = Spam
vote-not-spam = Není spam
vote-counted = Váš hlas byl započítán.
vote-already = Váš hlas už byl odevzdán.
vote-own-message = O vlastní zprávě hlasovat nemůžete.
vote-too-new = Hlasovat mohou jen členové, kteří jsou ve skupině už nějakou dobu.
vote-closed = Toto hlasování skončilo.
try-again = To se nepovedlo. Zkuste to za chvíli znovu.
vote-ended-spam = Hlasování skončilo: je to spam. Spam: { $spam }, není spam: { $ham }.
vote-ended-not-spam = Hlasování skončilo: není to spam. Spam: { $spam }, není spam: { $ham }.
vote-ended-undecided = Hlasování skončilo bez rozhodnutí. Spam: { $spam }, není spam: { $ham }.
vote-admin-spam = Správce rozhodl: je to spam.
vote-admin-not-spam = Správce rozhodl: není to spam.

log-line = { $who } ve skupině { $group }: { $what }
cause-picture = Odeslán obrázek č. { $picture } ze seznamu.
cause-reworking = Odeslána upravená verze obrázku č. { $picture } ze seznamu.
cause-album = Odesláno v jednom albu s obrázkem ze seznamu.
cause-reported = Správce zprávu nahlásil.
cause-returned = Návrat po zablokování.
cause-challenge = Neúspěšné vstupní ověření.
cause-unchallenged = Zpráva odeslána před splněním vstupního ověření.
cause-known-spammer = Je na seznamu známých spamerů.
cause-model = Jazykový model vyhodnotil zprávu jako spam.
cause-vote = Zpráva byla hlasováním označena za spam.
cause-reactions = Reakce na příliš mnoho zpráv.

step-delete = smazání
step-ban = zablokování
step-kick = odebrání ze skupiny
step-mute = umlčení
state-done = hotovo
state-skipped = přeskočeno
state-failed = selhalo

start-text = Odstraňuji spam ze skupin na Telegramu. Bot nemůže použít odkaz s pozvánkou, proto mě musí přidat vlastník skupiny, a to jako správce s právem mazat zprávy a blokovat uživatele. Slouží k tomu tento odkaz: { $link }
leaving = Opouštím skupinu { $group }. { $cause }
stay-owner = Přidat mě může jen vlastník skupiny.
stay-owner-unknown = Nepodařilo se ověřit, že mě přidal vlastník skupiny. Vlastník by mě měl přidat pod svým jménem, ne anonymně.
stay-members = Skupina je příliš malá. Potřebný počet členů: { $count }
stay-assigned = Zůstávám jen ve skupinách, které vybrali moji operátoři.

flag-usage = Pošlete /flaguser a důvod jako odpověď na zprávu dané osoby, nebo /flaguser, její @username či ID a důvod.
unflag-usage = Pošlete /unflaguser jako odpověď na zprávu dané osoby, nebo s jejím @username či ID.
flag-no-such-name = Toto uživatelské jméno nikdo nemá.
flag-no-such-number = Toto číslo není ID žádného člena skupiny. Boti telefonní čísla nevidí, proto použijte @username či ID dané osoby nebo odpovězte na její zprávu.
flag-not-a-member = Tato osoba není ve skupině. Stále ale můžete odpovědět na některou její zprávu.
flag-not-a-person = Označit lze jen lidi, ne skupiny, kanály ani tohoto bota.
flag-admin = Správce nelze označit v jeho vlastní skupině.
flag-limit = Tato skupina dosáhla limitu označení. Zkuste to znovu, až je operátor zkontroluje.
flag-saved = Osoba { $who } byla vámi označena.
flag-repeated = Tato skupina už osobu { $who } označila. Každá skupina se počítá jednou.
flag-waiting = Označení se započítá, až ho operátor přijme.
flag-count = Skupiny, jejichž označení se zatím počítají: { $count } z { $needed }.
flag-blacklisted = Tato osoba je na černé listině.
flag-withdrawn = Označení osoby { $who } touto skupinou bylo odvoláno.
flag-none = Tato osoba nemá od této skupiny žádné označení.

flag-led-to-ban = Vaše označení ve skupině { $group } vedlo k zablokování: { $who } je nyní na černé listině.
owner-removed = Odebral jsem osobu { $who } ze skupiny { $group }, protože je na černé listině. Důvody:
cause-blacklist = Je na černé listině.
