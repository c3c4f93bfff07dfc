### A model-made translation of ../en/messages.ftl.

## How numbers and dates are written

language = Español
thousands-separator = { "." }
decimal-mark = { "," }
csv-delimiter = { ";" }
money = { $amount } €
percent = { $share } %
thousands = { $number } mil
millions = { $number } M
months = ene feb mar abr may jun jul ago sept oct nov dic
date = { $day } { $month } { $year }
week = sem. { $week } { $year }
quarter = T{ $quarter } { $year }

## The frame

site = Goteo en cifras
skip = Saltar al contenido
nav-overview = Resumen
nav-ask = Preguntar
languages = Idiomas
open-whole = Abrir la página completa
license = Licencia de los datos: { $license }
privacy-note = Ninguna cifra identifica a quien dona.
translation-note = Las traducciones de estas páginas las ha hecho un modelo de lenguaje.
on-goteo = Verlo en Goteo
video = Ver el vídeo
share = Ponlo en tu web
share-iframe = Esta página, con sus filtros
share-badge = La insignia, en HTML
share-markdown = La insignia, en Markdown
copy = Copiar
copied = Copiado
api-request = La petición a la API
download = Descargar CSV
as-table = Ver como tabla

## When there is nothing to show

empty = Aún no hay nada que mostrar aquí.
empty-filtered = Nada coincide con estos filtros.
view-off = Este servidor tiene desactivados los datos de esta vista.
view-failed = No se ha podido mostrar esta vista.
amounts-withheld = Sus importes no se publican.
error-request = Esa dirección tiene un error
error-request-about = Corrige el filtro que se indica abajo, o empieza de nuevo sin filtros.
error-key = Estas páginas necesitan una clave de API
error-key-about = Entra con tu nombre de usuario de Goteo, y con tu clave de API como contraseña.
get-key = Cualquier cuenta de Goteo puede crear una clave en su panel.
sign-in = Entrar
error-missing = Esa página no existe
error-missing-about = Puede que la dirección esté mal escrita, o que lo que nombra no sea público.
error-allowance = Demasiadas peticiones
error-allowance-about = Has agotado tu cupo por ahora. Se renueva en unos minutos.
error-server = Ahora mismo no se puede acceder a los datos
error-server-about = Suele resolverse en unos segundos.
try-again = Reintentar

## Filters and dimensions

filters = Filtros
apply = Aplicar filtros
clear = Quitar los filtros
remove = Quitar este filtro
district-note = Esta zona es menor que los distritos que la rodean, de { $radius } km de radio. Los donantes, y los proyectos situados en casa de quien los impulsa, cuentan en el centro de su distrito. La zona abarca todo un distrito o nada de él, y un 0 no significa que allí no haya nadie.
area-note = Las cifras por territorio son aproximadas, más en un municipio que en una provincia. Los donantes, y los proyectos en casa de quien los impulsa, cuentan donde está la mayoría de su distrito.
any = Cualquiera
unknown = Ninguno o desconocido
by-from_date = Desde
by-to_date = Hasta
by-project = Proyecto
by-node = Canal
by-call = Convocatoria
by-matcher = Fondo
by-category = Categoría
by-social_commitment = Compromiso social
by-sdg = Objetivo (ODS)
by-footprint = Huella
by-location = Círculo
by-bbox = Recuadro
by-country = País
by-region = Región
by-city = Localidad
by-district = Distrito
by-area = Territorio propio
by-project_area = Territorio del proyecto
by-project_location = Círculo del proyecto
by-project_bbox = Recuadro del proyecto
by-project_country = País del proyecto
by-license = Licencia
by-origin = Local o de fuera
by-loc_status = Ubicación
by-day = Día
by-week = Semana
by-month = Mes
by-quarter = Trimestre
by-year = Año
by-status = Estado
by-type = Origen
by-method = Forma de pago
by-amount-band = Tamaño
by-campaign-type = Tipo de campaña
value-in_campaign = En campaña
value-funded = Financiado
value-fulfilled = Retorno cumplido
value-unfunded = No financiado
value-pending = Pendiente
value-charged = Cobrada
value-paid = Pagada al proyecto
value-returned = Devuelta
value-pool-returned = Devuelta al monedero
value-payment = Pago
value-drop = De una convocatoria
value-pool = De un monedero
value-tpv = Tarjeta
value-stripe = Stripe
value-paypal = PayPal
value-cash = Efectivo
value-campaign = Campaña
value-permanent = Campaña permanente
value-local = Del territorio del proyecto
value-outside = De fuera
value-unknown = Lugar desconocido

## Measures

subject-invests = Donaciones
subject-projects = Proyectos
invests-invests = Donaciones
invests-invests-about = Pendientes, cobradas, pagadas o devueltas.
invests-pledged = Aportado
invests-pledged-about = Todas las donaciones; el dinero del monedero cuenta una vez.
invests-amount = Importe
invests-amount-about = Todas las donaciones, incluidas las pagadas con el monedero.
invests-refunded = Devuelto
invests-refunded-about = Donaciones devueltas a quien las hizo.
invests-matchfund-amount = De convocatorias
invests-matchfund-amount-about = Lo que han añadido las convocatorias de matchfunding.
invests-donors = Donantes
invests-donors-about = Quien dona en el anonimato cuenta una vez por proyecto, así que hay más donantes que personas.
invests-projects = Proyectos
invests-projects-about = Proyectos publicados que recibieron donaciones.
invests-average-amount = Donación media
invests-average-amount-about = El importe, entre el número de donaciones.
invests-median-amount = Donación mediana
invests-median-amount-about = La mitad de las donaciones no la superan.
projects-projects = Proyectos
projects-projects-about = Publicados, según el día de su publicación.
projects-amount = Recaudado
projects-amount-about = Lo que han recaudado los proyectos en total.
projects-minimum = Mínimo
projects-minimum-about = Lo mínimo que necesitan los proyectos en total.
projects-successful = Con éxito
projects-successful-about = Los que superaron su primera ronda.
projects-failed = No financiados
projects-failed-about = Los que cerraron sin alcanzar el mínimo.
projects-percentage-successful = Tasa de éxito
projects-percentage-successful-about = Superaron la primera ronda, entre los ya decididos.
projects-average-amount = Recaudación media
projects-average-amount-about = Lo recaudado, entre el número de proyectos.
projects-median-amount = Recaudación mediana
projects-median-amount-about = La mitad de los proyectos no recaudó más.

## The overview

overview = Lo que ha financiado la gente
overview-about = Datos abiertos de crowdfunding cívico. Fíltralos, descárgalos o ponlos en tu web.
see-project = Este proyecto tiene su propia página, con su progreso y sus rondas.
headline = De un vistazo
over-time = El dinero en el tiempo
over-time-about = Euros aportados, según el día de cada donación.
categories = Categorías
categories-about = Aportado a los proyectos de cada una. Un proyecto puede estar en varias.
goals = Objetivos de Desarrollo Sostenible
goals-about = Aportado a los proyectos de cada uno. Un proyecto puede servir a varios.
channels = Canales
channels-about = Aportado a los proyectos de cada uno.
calls = Convocatorias
calls-about = Aportado a través de cada una, con su propio dinero.
matchers = Fondos de matchfunding
matchers-about = Aportado por la gente a través de cada uno.
regions = Regiones de quienes donan
regions-about = Aportado desde cada una, cuando se conoce el lugar.
community = Comunidad
community-about = La gente que hay detrás del dinero.
community-users = Personas
community-users-about = Cuentas públicas que cumplen los filtros, según su día de alta.
community-multidonors = Donantes que repiten
community-multidonors-about = Donaron a proyectos más de una vez.
community-collaborators = Colaboran
community-collaborators-about = Abrieron un hilo público en un proyecto.
community-average-donors = Donantes por proyecto
community-average-donors-about = La media de los proyectos financiados.
rewards = Recompensas
rewards-about = Cuántas veces se eligió una recompensa de cada precio.
reward-price = Precio
reward-count = Veces elegida
rewards-less-than-15 = Menos de 15 €
rewards-between-15-30 = De 15 a 30 €
rewards-between-30-100 = Más de 30, hasta 100 €
rewards-between-100-400 = Más de 100, hasta 400 €
rewards-more-than-400 = Más de 400 €
reward-refusal = Sin recompensa

## The map

places = Dónde están los proyectos y quienes donan
places-about = Los mayores, con el tamaño según el dinero. Quienes donan aparecen por distrito, nunca por domicilio.
map-label = Un mapa de proyectos y de distritos de donantes
map-districts = Distritos de donantes
map-projects = Proyectos
map-district = Distrito { $place }: { $money }. Donantes: { $donors }
map-largest = Los mayores
map-place = Lugar
map-world = Ver todo el mundo
map-fit = Ver dónde está la mayoría
map-credit = Contornos: Natural Earth
map-empty = Nada de esto tiene un lugar conocido.
map-hint = O haz clic en el mapa para elegir el centro.
latitude = Latitud
longitude = Longitud
radius = Radio, km
set-area = Filtrar por esta zona

## Projects

project-list = Proyectos
project-list-about = Primero los que más recaudaron, o los que mejor coinciden. Las fechas filtran por publicación.
search-label = Buscar proyectos
search = Buscar
search-empty = Ningún proyecto tiene todas esas palabras. Prueba con menos, o solo con su principio.
pages = Páginas de la lista
rows = { $first }–{ $last } de { $total }
previous = Anterior
next = Siguiente
progress = Progreso
project-amount = Recaudado
project-amount-about = Según la plataforma, incluido el dinero de matchfunding.
project-matched = De este fondo
project-progress = De su mínimo
project-donors = Donantes
project-donors-about = Quienes donaron, con nombre o en el anonimato.
project-published = Publicado
project-published-about = El día en que empezó su campaña.
project-days-left = Días restantes
project-days-left-about = Hasta el final de su última ronda.
project-minimum = Mínimo
project-minimum-share = del mínimo de { $goal }
project-minimum-about = Lo mínimo que necesita para salir adelante.
project-optimum = Óptimo
project-optimum-share = del óptimo de { $goal }
project-optimum-about = Lo que necesitaría para hacer todo lo previsto.
badge = { $amount } de { $goal }
round-1 = Ronda 1
round-2 = Ronda 2
round-end = Fin
donations = Las donaciones según llegaron
donations-about = Euros por día, o por periodos mayores si la campaña es larga.
running-total = Total acumulado
running-total-about = La suma de las donaciones hasta entonces, con las que luego se devolvieron.
origins = Dinero de la gente y de matchfunding
origins-about = El dinero de un fondo es el pagado desde un monedero a través de ese fondo.
origin-crowd = La gente
origin-calls = Convocatorias
origin-matchers = Fondos de matchfunding
sizes = Tamaño de las donaciones
sizes-about = Cuántas hubo de cada tamaño.

## Calls and matchers

budget = El presupuesto en marcha
fund-budget = Presupuesto
fund-budget-about = Todo el dinero que ofrece.
fund-committed = Comprometido
fund-committed-about = Lo que ha aportado hasta ahora.
fund-remaining = Disponible
fund-remaining-about = Lo que queda del presupuesto.
fund-crowd = De la gente
fund-crowd-about = Lo que otras personas han aportado a sus proyectos.
fund-leverage = Por cada euro del fondo
fund-leverage-about = El dinero de la gente, entre lo comprometido.
fund-projects = Proyectos
fund-projects-about = Los que participan, publicados o no.
fund-share = del presupuesto está comprometido

## Questions

ask = Pregunta a los datos
ask-about = Elige por qué agrupar y qué medir. Obtendrás un gráfico, una tabla y la petición que hay detrás.
ask-subject = Tema
ask-by = Agrupar por
ask-then = Y después por
ask-measures = Medir
ask-button = Ver la respuesta
ask-cut = Estos son los primeros { $shown } de { $total } grupos. La descarga los tiene todos.
answer = La respuesta
answer-about = Un registro con dos categorías, objetivos o canales cuenta en ambos.
