### A model-made translation of ../en/messages.ftl.

## How numbers and dates are written

language = Català
thousands-separator = { "." }
decimal-mark = { "," }
csv-delimiter = { ";" }
money = { $amount } €
percent = { $share } %
thousands = { $number } mil
millions = { $number } M
months = gen. febr. març abr. maig juny jul. ag. set. oct. nov. des.
date = { $day } { $month } { $year }
week = setm. { $week } { $year }
quarter = T{ $quarter } { $year }

## The frame

site = Goteo en xifres
skip = Salta al contingut
nav-overview = Resum
nav-ask = Pregunta
languages = Idiomes
open-whole = Obre la pàgina completa
license = Llicència de les dades: { $license }
privacy-note = Cap xifra identifica qui dona.
translation-note = Les traduccions d'aquestes pàgines les ha fetes un model de llenguatge.
on-goteo = Mira-ho a Goteo
video = Mira el vídeo
share = Posa-ho al teu web
share-iframe = Aquesta pàgina, amb els seus filtres
share-badge = La insígnia, en HTML
share-markdown = La insígnia, en Markdown
copy = Copia
copied = Copiat
api-request = La petició a l'API
download = Baixa el CSV
as-table = Mostra-ho com a taula

## When there is nothing to show

empty = Encara no hi ha res per mostrar aquí.
empty-filtered = Res no coincideix amb aquests filtres.
view-off = Aquest servidor té desactivades les dades d'aquesta vista.
view-failed = No s'ha pogut mostrar aquesta vista.
amounts-withheld = Els seus imports no es publiquen.
error-request = Aquesta adreça té un error
error-request-about = Corregeix el filtre que s'indica a sota, o torna a començar sense filtres.
error-key = Aquestes pàgines necessiten una clau d'API
error-key-about = Entra amb el teu nom d'usuari de Goteo, i amb la teva clau d'API com a contrasenya.
get-key = Qualsevol compte de Goteo pot crear una clau al seu tauler.
sign-in = Entra
error-missing = Aquesta pàgina no existeix
error-missing-about = Potser l'adreça està mal escrita, o allò que indica no és públic.
error-allowance = Massa peticions
error-allowance-about = Has esgotat la teva quota de moment. Es renova d'aquí a uns minuts.
error-server = Ara mateix no es pot accedir a les dades
error-server-about = Se sol resoldre en uns segons.
try-again = Torna-ho a provar

## Filters and dimensions

filters = Filtres
apply = Aplica els filtres
clear = Treu els filtres
remove = Treu aquest filtre
district-note = Aquesta zona és més petita que els districtes que l'envolten, de { $radius } km de radi. Els donants, i els projectes situats a casa de qui els impulsa, compten al centre del seu districte. La zona abasta tot un districte o gens, i un 0 no vol dir que no hi hagi ningú.
area-note = Les xifres per territori són aproximades, més en un municipi que en una província. Els donants, i els projectes a casa de qui els impulsa, compten on hi ha la majoria del seu districte.
any = Qualsevol
unknown = Cap o desconegut
by-from_date = Des de
by-to_date = Fins a
by-project = Projecte
by-node = Canal
by-call = Convocatòria
by-matcher = Fons
by-category = Categoria
by-social_commitment = Compromís social
by-sdg = Objectiu (ODS)
by-footprint = Petjada
by-location = Cercle
by-bbox = Requadre
by-country = País
by-region = Regió
by-city = Localitat
by-district = Districte
by-area = Territori propi
by-project_area = Territori del projecte
by-project_location = Cercle del projecte
by-project_bbox = Requadre del projecte
by-project_country = País del projecte
by-license = Llicència
by-origin = Local o de fora
by-loc_status = Ubicació
by-day = Dia
by-week = Setmana
by-month = Mes
by-quarter = Trimestre
by-year = Any
by-status = Estat
by-type = Origen
by-method = Forma de pagament
by-amount-band = Mida
by-campaign-type = Tipus de campanya
value-in_campaign = En campanya
value-funded = Finançat
value-fulfilled = Retorn complert
value-unfunded = No finançat
value-pending = Pendent
value-charged = Cobrada
value-paid = Pagada al projecte
value-returned = Retornada
value-pool-returned = Retornada al moneder
value-payment = Pagament
value-drop = D'una convocatòria
value-pool = D'un moneder
value-tpv = Targeta
value-stripe = Stripe
value-paypal = PayPal
value-cash = Efectiu
value-campaign = Campanya
value-permanent = Campanya permanent
value-local = Del territori del projecte
value-outside = De fora
value-unknown = Lloc desconegut

## Measures

subject-invests = Donacions
subject-projects = Projectes
invests-invests = Donacions
invests-invests-about = Pendents, cobrades, pagades o retornades.
invests-pledged = Aportat
invests-pledged-about = Totes les donacions; els diners del moneder compten un cop.
invests-amount = Import
invests-amount-about = Totes les donacions, incloses les pagades amb el moneder.
invests-refunded = Retornat
invests-refunded-about = Donacions retornades a qui les va fer.
invests-matchfund-amount = De convocatòries
invests-matchfund-amount-about = El que hi han afegit les convocatòries de matchfunding.
invests-donors = Donants
invests-donors-about = Qui dona anònimament compta un cop per projecte, de manera que hi ha més donants que persones.
invests-projects = Projectes
invests-projects-about = Projectes publicats que van rebre donacions.
invests-average-amount = Donació mitjana
invests-average-amount-about = L'import, entre el nombre de donacions.
invests-median-amount = Donació mediana
invests-median-amount-about = La meitat de les donacions no la superen.
projects-projects = Projectes
projects-projects-about = Publicats, segons el dia de la publicació.
projects-amount = Recaptat
projects-amount-about = El que han recaptat els projectes en total.
projects-minimum = Mínim
projects-minimum-about = El mínim que necessiten els projectes en total.
projects-successful = Amb èxit
projects-successful-about = Els que van superar la primera ronda.
projects-failed = No finançats
projects-failed-about = Els que van tancar sense arribar al mínim.
projects-percentage-successful = Taxa d'èxit
projects-percentage-successful-about = Van superar la primera ronda, entre els ja decidits.
projects-average-amount = Recaptació mitjana
projects-average-amount-about = El recaptat, entre el nombre de projectes.
projects-median-amount = Recaptació mediana
projects-median-amount-about = La meitat dels projectes no va recaptar més.

## The overview

overview = El que ha finançat la gent
overview-about = Dades obertes de crowdfunding cívic. Filtra-les, baixa-les o posa-les al teu web.
see-project = Aquest projecte té una pàgina pròpia, amb el progrés i les rondes.
headline = D'un cop d'ull
over-time = Els diners al llarg del temps
over-time-about = Euros aportats, segons el dia de cada donació.
categories = Categories
categories-about = Aportat als projectes de cadascuna. Un projecte pot ser en diverses.
goals = Objectius de Desenvolupament Sostenible
goals-about = Aportat als projectes de cadascun. Un projecte en pot servir diversos.
channels = Canals
channels-about = Aportat als projectes de cadascun.
calls = Convocatòries
calls-about = Aportat a través de cadascuna, amb els seus diners.
matchers = Fons de matchfunding
matchers-about = Aportat per la gent a través de cadascun.
regions = Regions de qui dona
regions-about = Aportat des de cadascuna, quan se'n coneix el lloc.
community = Comunitat
community-about = La gent que hi ha darrere dels diners.
community-users = Persones
community-users-about = Comptes públics que compleixen els filtres, segons el dia d'alta.
community-multidonors = Donants que repeteixen
community-multidonors-about = Van donar a projectes més d'un cop.
community-collaborators = Col·laboren
community-collaborators-about = Van obrir un fil públic en un projecte.
community-average-donors = Donants per projecte
community-average-donors-about = La mitjana dels projectes finançats.
rewards = Recompenses
rewards-about = Quants cops s'ha triat una recompensa de cada preu.
reward-price = Preu
reward-count = Cops triada
rewards-less-than-15 = Menys de 15 €
rewards-between-15-30 = De 15 a 30 €
rewards-between-30-100 = Més de 30, fins a 100 €
rewards-between-100-400 = Més de 100, fins a 400 €
rewards-more-than-400 = Més de 400 €
reward-refusal = Sense recompensa

## The map

places = On són els projectes i qui dona
places-about = Els més grans, amb la mida segons els diners. Qui dona apareix per districte, mai per domicili.
map-label = Un mapa de projectes i de districtes de donants
map-districts = Districtes de donants
map-projects = Projectes
map-district = Districte { $place }: { $money }. Donants: { $donors }
map-largest = Els més grans
map-place = Lloc
map-world = Mostra tot el món
map-fit = Mostra on és la majoria
map-credit = Contorns: Natural Earth
map-empty = Res d'això no té un lloc conegut.
map-hint = O fes clic al mapa per triar el centre.
latitude = Latitud
longitude = Longitud
radius = Radi, km
set-area = Filtra per aquesta zona

## Projects

project-list = Projectes
project-list-about = Primer els que més han recaptat, o els que coincideixen millor. Les dates filtren per publicació.
search-label = Cerca projectes
search = Cerca
search-empty = Cap projecte no té totes aquestes paraules. Prova'n menys, o només el començament.
pages = Pàgines de la llista
rows = { $first }–{ $last } de { $total }
previous = Anterior
next = Següent
progress = Progrés
project-amount = Recaptat
project-amount-about = Segons la plataforma, inclosos els diners de matchfunding.
project-matched = D'aquest fons
project-progress = Del seu mínim
project-donors = Donants
project-donors-about = Qui ha donat, amb nom o en l'anonimat.
project-published = Publicat
project-published-about = El dia que va començar la campanya.
project-days-left = Dies restants
project-days-left-about = Fins al final de l'última ronda.
project-minimum = Mínim
project-minimum-share = del mínim de { $goal }
project-minimum-about = El mínim que necessita per tirar endavant.
project-optimum = Òptim
project-optimum-share = de l'òptim de { $goal }
project-optimum-about = El que necessitaria per fer tot el que preveu.
badge = { $amount } de { $goal }
round-1 = Ronda 1
round-2 = Ronda 2
round-end = Final
donations = Les donacions a mesura que van arribar
donations-about = Euros per dia, o per períodes més grans si la campanya és llarga.
running-total = Total acumulat
running-total-about = La suma de les donacions fins aleshores, amb les que després es van retornar.
origins = Diners de la gent i de matchfunding
origins-about = Els diners d'un fons són els pagats des d'un moneder a través d'aquest fons.
origin-crowd = La gent
origin-calls = Convocatòries
origin-matchers = Fons de matchfunding
sizes = Mida de les donacions
sizes-about = Quantes n'hi ha hagut de cada mida.

## Calls and matchers

budget = El pressupost en marxa
fund-budget = Pressupost
fund-budget-about = Tots els diners que ofereix.
fund-committed = Compromès
fund-committed-about = El que ha aportat fins ara.
fund-remaining = Disponible
fund-remaining-about = El que queda del pressupost.
fund-crowd = De la gent
fund-crowd-about = El que altres persones hi han aportat.
fund-leverage = Per cada euro del fons
fund-leverage-about = Els diners de la gent, entre el compromès.
fund-projects = Projectes
fund-projects-about = Els que hi participen, publicats o no.
fund-share = del pressupost està compromès

## Questions

ask = Pregunta a les dades
ask-about = Tria com agrupar i què mesurar. Obtindràs un gràfic, una taula i la petició que hi ha darrere.
ask-subject = Tema
ask-by = Agrupa per
ask-then = I després per
ask-measures = Mesura
ask-button = Mostra la resposta
ask-cut = Aquests són els primers { $shown } de { $total } grups. La baixada els té tots.
answer = La resposta
answer-about = Un registre amb dues categories, objectius o canals compta en tots dos.
