# Machine-made from en.ftl, which explains each message.

report-saved = Zapisano, czeka na sprawdzenie przez operatora.
report-known = Ten obraz jest już na liście, status: { $status }. Jego wpis się nie zmienił, a Twoje zgłoszenie zapisano obok niego.
report-reopened = Ten obraz jest już na liście i został wcześniej odrzucony. Po Twoim zgłoszeniu znów czeka na sprawdzenie.
report-repeated = Ten obraz jest już na liście, status: { $status }. Ta grupa zgłaszała go już wiele razy.
record-description = Opis: { $description }
record-labels = Etykiety: { $labels }
record-action = Działanie: { $action }
unknown-action = Nie rozpoznaję „{ $words }” jako działania, więc wybieram { $action }. Dostępne działania: { $actions }
unknown-labels = Pomijam to, czego nie rozpoznaję jako etykiety: { $words }
status-pending = oczekujący
status-live = aktywny
status-disabled = wyłączony
status-rejected = odrzucony

not-saved = Niczego nie zapisano. { $cause }
must-reply = Wyślij /{ $command } w odpowiedzi na obraz.
message-gone = Nie widzę tej wiadomości; mogła zostać usunięta.
no-picture = W tej wiadomości nie ma obrazu: odpowiedz na zdjęcie lub plik graficzny.
download-failed = Nie udało się pobrać obrazu. Spróbuj ponownie za chwilę.
group-full = Ta grupa osiągnęła limit oczekujących zgłoszeń: { $limit }. Spróbuj ponownie, gdy zostaną sprawdzone.
strangers-full = Grupy, które nie są zaufane, osiągnęły wspólny limit oczekujących zgłoszeń. Spróbuj później lub poproś operatora o oznaczenie tej grupy jako zaufanej.
file-empty = Plik jest pusty.
file-not-a-picture = Ten plik nie jest obrazem. Ethos odczytuje JPEG, PNG, GIF, WebP i BMP.
file-unsupported = Plik jest w formacie { $format }, którego Ethos nie odczytuje. Zapisz go jako JPEG lub PNG.
file-too-large = Plik jest za duży: limit to 20 MB.
file-too-many-pixels = Obraz jest za duży: { $width } x { $height } px, a limit to 50 megapikseli.
file-cut-short = Plik { $format } jest niekompletny (ucięty). Zapisz lub pobierz go ponownie.
file-damaged = Plik { $format } jest uszkodzony.

language-set = Od teraz mówię tutaj po polsku.
language-usage = Wyślij /lang z jednym z tych kodów: { $codes }

removal-notice = Usunięto obraz figurujący na liście spamu (nr { $picture }).
spam-notice = Usunięto wiadomość ze spamem.

challenge-group = Witamy! Aby tu pisać, potwierdź, że jesteś człowiekiem.
challenge-request = Prosisz o dołączenie do grupy { $group }. Aby dołączyć, potwierdź, że jesteś człowiekiem.
challenge-task = Naciśnij przycisk, na którym jest: { $thing }
challenge-time = Czas na odpowiedź: { $time }
challenge-passed = Zgadza się. Witamy!
challenge-failed = To nie ten przycisk.
challenge-not-yours = Ta weryfikacja nie jest dla Ciebie.
time-seconds = { $count } s
time-minutes = { $count } min
time-hours = { $count } godz.
thing-apple = jabłko
thing-banana = banan
thing-bell = dzwon
thing-bicycle = rower
thing-cactus = kaktus
thing-cat = kot
thing-dog = pies
thing-elephant = słoń
thing-fish = ryba
thing-guitar = gitara
thing-key = klucz
thing-rocket = rakieta kosmiczna

vote-question = Czy ta wiadomość to spam? Wymagana liczba głosów: { $quorum }. Czas na głosowanie: { $time }
vote-spam = Spam
vote-not-spam = Nie spam
vote-counted = Twój głos został policzony.
vote-already = Twój głos został już oddany.
vote-own-message = Nie możesz głosować w sprawie własnej wiadomości.
vote-too-new = Głosować mogą tylko osoby, które są w grupie od pewnego czasu.
vote-closed = To głosowanie się zakończyło.
try-again = Nie udało się. Spróbuj ponownie za chwilę.
vote-ended-spam = Głosowanie zakończone: to spam. Spam: { $spam }, nie spam: { $ham }.
vote-ended-not-spam = Głosowanie zakończone: to nie spam. Spam: { $spam }, nie spam: { $ham }.
vote-ended-undecided = Głosowanie zakończone bez rozstrzygnięcia. Spam: { $spam }, nie spam: { $ham }.
vote-admin-spam = Decyzja administratora: to spam.
vote-admin-not-spam = Decyzja administratora: to nie spam.

log-line = { $who } w grupie { $group }: { $what }
cause-picture = Wysłano obraz nr { $picture } z listy.
cause-reworking = Wysłano zmienioną wersję obrazu nr { $picture } z listy.
cause-album = Wysłano w jednym albumie z obrazem z listy.
cause-reported = Administrator zgłosił wiadomość.
cause-returned = Powrót po zablokowaniu.
cause-challenge = Niezaliczona weryfikacja przy dołączaniu.
cause-unchallenged = Wysłano wiadomość przed przejściem weryfikacji przy dołączaniu.
cause-known-spammer = Jest na liście znanych spamerów.
cause-model = Model językowy uznał wiadomość za spam.
cause-vote = Wiadomość uznano za spam w głosowaniu.
cause-reactions = Reakcje na zbyt wiele wiadomości.

step-delete = usunięcie
step-ban = zablokowanie
step-kick = wyrzucenie z grupy
step-mute = wyciszenie
state-done = wykonano
state-skipped = pominięto
state-failed = nie udało się

start-text = Usuwam spam z grup na Telegramie. Bot nie może skorzystać z linku z zaproszeniem, więc właściciel grupy musi dodać mnie jako administratora z prawem usuwania wiadomości i blokowania użytkowników. Służy do tego ten link: { $link }
leaving = Opuszczam grupę { $group }. { $cause }
stay-owner = Dodać mnie może tylko właściciel grupy.
stay-owner-unknown = Nie udało się ustalić, czy dodał mnie właściciel grupy. Właściciel powinien dodać mnie pod własną nazwą, a nie anonimowo.
stay-members = Grupa jest za mała. Wymagana liczba członków: { $count }
stay-assigned = Zostaję tylko w grupach wybranych przez moich operatorów.

flag-usage = Wyślij /flaguser i powód w odpowiedzi na wiadomość danej osoby albo /flaguser, jej @username lub ID i powód.
unflag-usage = Wyślij /unflaguser w odpowiedzi na wiadomość danej osoby albo z jej @username lub ID.
flag-no-such-name = Nikt nie ma takiej nazwy użytkownika.
flag-no-such-number = Ten numer nie jest ID żadnego członka grupy. Boty nie widzą numerów telefonów, więc podaj @username lub ID tej osoby albo odpowiedz na jej wiadomość.
flag-not-a-member = Tej osoby nie ma w grupie. Nadal możesz odpowiedzieć na jej wiadomość.
flag-not-a-person = Oflagować można tylko ludzi, a nie grupy, kanały czy tego bota.
flag-admin = Administratora nie można oflagować w jego własnej grupie.
flag-limit = Ta grupa osiągnęła limit flag. Spróbuj ponownie, gdy operator je sprawdzi.
flag-saved = Oflagowano osobę { $who }.
flag-repeated = Ta grupa już oflagowała osobę { $who }. Każda grupa liczy się raz.
flag-waiting = Flaga zacznie się liczyć, gdy operator ją zaakceptuje.
flag-count = Grupy, których flagi już się liczą: { $count } z { $needed }.
flag-blacklisted = Ta osoba jest na czarnej liście.
flag-withdrawn = Wycofano flagę tej grupy dotyczącą osoby { $who }.
flag-none = Ta osoba nie ma flagi od tej grupy.

flag-led-to-ban = Twoja flaga w grupie { $group } doprowadziła do zablokowania: { $who } jest teraz na czarnej liście.
owner-removed = Usunąłem osobę { $who } z grupy { $group }, ponieważ jest na czarnej liście. Powody:
cause-blacklist = Jest na czarnej liście.
