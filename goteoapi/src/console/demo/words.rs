//! What the demo's invented campaigns are made of. The towns are real; every person and project is invented.

/// The order of the texts in each [`Languages`].
pub const LANGS: [&str; 3] = ["es", "en", "ca"];

/// One text in each of [`LANGS`].
pub type Languages = [&'static str; 3];

pub struct Town {
    pub name: &'static str,
    pub region: &'static str,
    pub country: (&'static str, &'static str),
    pub point: (f64, f64),
    pub node: &'static str,
    /// The language of its projects, as a place in [`LANGS`].
    pub lang: usize,
    /// Its share of the people and projects.
    pub weight: u32,
}

const fn town(
    name: &'static str,
    region: &'static str,
    country: (&'static str, &'static str),
    point: (f64, f64),
    node: &'static str,
    lang: usize,
    weight: u32,
) -> Town {
    Town { name, region, country, point, node, lang, weight }
}

pub const SPAIN: (&str, &str) = ("Spain", "ES");

pub const TOWNS: [Town; 25] = [
    town("Barcelona", "Catalunya", SPAIN, (41.3888, 2.159), "barcelona", 2, 14),
    town("Madrid", "Madrid", SPAIN, (40.4168, -3.7038), "goteo", 0, 16),
    town("València", "Comunitat Valenciana", SPAIN, (39.4699, -0.3763), "goteo", 2, 7),
    town("Sevilla", "Andalucía", SPAIN, (37.3891, -5.9845), "andalucia", 0, 6),
    town("Granada", "Andalucía", SPAIN, (37.1773, -3.5986), "andalucia", 0, 4),
    town("Málaga", "Andalucía", SPAIN, (36.7213, -4.4214), "andalucia", 0, 3),
    town("Bilbao", "Euskadi", SPAIN, (43.263, -2.935), "euskadi", 0, 6),
    town("Donostia", "Euskadi", SPAIN, (43.3183, -1.9812), "euskadi", 0, 3),
    town("Zaragoza", "Aragón", SPAIN, (41.6488, -0.8891), "goteo", 0, 4),
    town("Girona", "Catalunya", SPAIN, (41.9794, 2.8214), "barcelona", 2, 3),
    town("Vigo", "Galicia", SPAIN, (42.2406, -8.7207), "goteo", 0, 4),
    town("Gijón", "Asturias", SPAIN, (43.5322, -5.6611), "goteo", 0, 3),
    town("Cáceres", "Extremadura", SPAIN, (39.4753, -6.3724), "goteo", 0, 2),
    town("Palma", "Illes Balears", SPAIN, (39.5696, 2.6502), "goteo", 2, 3),
    town("Sabadell", "Catalunya", SPAIN, (41.5463, 2.1086), "barcelona", 2, 3),
    town("Vic", "Catalunya", SPAIN, (41.9301, 2.2549), "barcelona", 2, 2),
    town("Alcalá de Henares", "Madrid", SPAIN, (40.4818, -3.3643), "goteo", 0, 2),
    town("Gandia", "Comunitat Valenciana", SPAIN, (38.968, -0.181), "goteo", 2, 2),
    town("Valladolid", "Castilla y León", SPAIN, (41.6523, -4.7245), "goteo", 0, 2),
    town("Murcia", "Murcia", SPAIN, (37.9922, -1.1307), "goteo", 0, 2),
    town("Las Palmas de Gran Canaria", "Canarias", SPAIN, (28.1, -15.44), "goteo", 0, 2),
    town("Porto", "Norte", ("Portugal", "PT"), (41.1579, -8.6291), "goteo", 1, 2),
    town("Toulouse", "Occitanie", ("France", "FR"), (43.6047, 1.4442), "goteo", 1, 2),
    town("Quito", "", ("Ecuador", "EC"), (-0.1807, -78.4678), "goteo", 0, 1),
    town("Montevideo", "", ("Uruguay", "UY"), (-34.9011, -56.1645), "goteo", 0, 1),
];

/// Each channel's id and name. The last has no projects of its own, and lists those about the environment.
pub const NODES: [(&str, &str); 5] = [
    ("goteo", "Goteo"),
    ("barcelona", "Barcelona"),
    ("andalucia", "Andalucía"),
    ("euskadi", "Euskadi"),
    (GREEN_NODE, "Canal verde"),
];
pub const GREEN_NODE: &str = "verde";
pub const NODE_SUBTITLE: Languages =
    ["Proyectos con retorno colectivo", "Projects for the common good", "Projectes amb retorn col·lectiu"];

pub const FIRST_NAMES: [&str; 24] = [
    "Ainhoa", "Álvaro", "Amira", "Andreu", "Carmen", "Chloé", "Diego", "Elena", "Farid", "Inês", "Iñaki", "Jordi",
    "Laia", "Lucía", "Maite", "Manuel", "Marta", "Mateo", "Noa", "Núria", "Pablo", "Rocío", "Uxía", "Yago",
];

/// Names of trees and birds, so that nobody takes them for real people.
pub const LAST_NAMES: [&str; 20] = [
    "Abedul", "Acebo", "Alondra", "Alzina", "Avellano", "Cerezo", "Ciprés", "Encina", "Garza", "Gorrión", "Haritz",
    "Jilguero", "Madroño", "Mirlo", "Nogal", "Oreneta", "Roure", "Sauce", "Tejo", "Vencejo",
];

/// A kind of project: its name, its subtitle and its category's id.
pub const IDEAS: [(Languages, Languages, i64); 16] = [
    (
        ["Huerto vecinal", "Neighbourhood garden", "Hort veïnal"],
        ["Verdura fresca en un solar vacío", "Fresh vegetables on an empty lot", "Verdura fresca en un solar buit"],
        1,
    ),
    (
        ["Tejado solar", "Solar roof", "Teulada solar"],
        ["Energía limpia y compartida", "Clean energy, shared", "Energia neta i compartida"],
        1,
    ),
    (
        ["Río vivo", "Living river", "Riu viu"],
        ["Limpiamos y replantamos la ribera", "Cleaning and replanting the banks", "Netegem i replantem la riba"],
        1,
    ),
    (
        ["Radio libre", "Free radio", "Ràdio lliure"],
        ["Una emisora hecha por el barrio", "A station made by its listeners", "Una emissora feta pel barri"],
        2,
    ),
    (
        ["Diario local", "Local paper", "Diari local"],
        ["Periodismo sin anuncios", "Journalism without adverts", "Periodisme sense anuncis"],
        2,
    ),
    (
        ["Cine de verano", "Summer cinema", "Cinema a la fresca"],
        ["Películas gratis en la plaza", "Free films in the square", "Pel·lícules gratis a la plaça"],
        3,
    ),
    (
        ["Archivo de la memoria", "Memory archive", "Arxiu de la memòria"],
        ["Las voces de nuestros mayores", "The voices of our elders", "Les veus de la gent gran"],
        3,
    ),
    (
        ["Teatro en la calle", "Street theatre", "Teatre al carrer"],
        ["Una obra escrita entre todas", "A play written by everyone", "Una obra escrita entre totes"],
        3,
    ),
    (
        ["Escuela de música", "Music school", "Escola de música"],
        ["Un instrumento para cada niño", "An instrument for every child", "Un instrument per a cada infant"],
        4,
    ),
    (
        ["Biblioteca rodante", "Rolling library", "Biblioteca rodant"],
        ["Libros para los pueblos pequeños", "Books for small villages", "Llibres per als pobles petits"],
        4,
    ),
    (
        ["Sensores del aire", "Air sensors", "Sensors de l'aire"],
        ["Medimos lo que respiramos", "Measuring what we breathe", "Mesurem el que respirem"],
        5,
    ),
    (
        ["Red abierta", "Open network", "Xarxa oberta"],
        ["Internet comunitario", "Community internet", "Internet comunitari"],
        5,
    ),
    (
        ["Mapa accesible", "Accessible map", "Mapa accessible"],
        ["Rutas sin barreras", "Routes without barriers", "Rutes sense barreres"],
        5,
    ),
    (
        ["Cocina común", "Common kitchen", "Cuina comuna"],
        [
            "Comida caliente para quien la necesite",
            "Hot meals for whoever needs them",
            "Menjar calent per a qui el necessiti",
        ],
        6,
    ),
    (
        ["Taller de bicis", "Bike workshop", "Taller de bicis"],
        ["Reparar en vez de tirar", "Mending instead of binning", "Reparar en lloc de llençar"],
        6,
    ),
    (
        ["Casa de acogida", "Welcome house", "Casa d'acollida"],
        ["Un techo para empezar de nuevo", "A roof for a new start", "Un sostre per començar de nou"],
        6,
    ),
];

/// A page on a reserved domain: the demo has no real videos.
pub const VIDEO: &str = "https://example.org/videos";

pub const MOTIVATION: Languages = [
    "Lo que es de todas se cuida mejor entre todas, y nadie más iba a hacerlo.",
    "What belongs to everyone is best kept by everyone, and nobody else was going to do it.",
    "El que és de totes es cuida millor entre totes, i ningú més no ho faria.",
];

pub const STORY: Languages = [
    "Somos un grupo de vecinas y vecinos. Publicaremos todo lo aprendido con una licencia libre.",
    "We are a group of neighbours. We will publish all that we learn under a free licence.",
    "Som un grup de veïnes i veïns. Publicarem tot el que aprenguem amb una llicència lliure.",
];

/// From id 1. Each belongs to the social commitment with the same id.
pub const CATEGORIES: [Languages; 6] = [
    ["Ecológico", "Ecology", "Ecològic"],
    ["Comunicativo", "Media", "Comunicatiu"],
    ["Cultural", "Culture", "Cultural"],
    ["Educativo", "Education", "Educatiu"],
    ["Tecnológico", "Technology", "Tecnològic"],
    ["Social", "Community", "Social"],
];

/// From id 1, each with its goals and its footprint.
pub const COMMITMENTS: [(Languages, [i64; 2], i64); 6] = [
    (["Cuidar el entorno", "Caring for the environment", "Cuidar l'entorn"], [7, 13], 1),
    (["Informar con libertad", "Free information", "Informar amb llibertat"], [10, 16], 3),
    (["Crear cultura", "Making culture", "Crear cultura"], [4, 11], 2),
    (["Educar", "Teaching", "Educar"], [4, 10], 2),
    (["Abrir datos y código", "Open data and code", "Obrir dades i codi"], [9, 16], 3),
    (["Apoyo mutuo", "Mutual aid", "Suport mutu"], [1, 11], 2),
];

/// Some of the United Nations' Sustainable Development Goals, by their numbers.
pub const SDGS: [(i64, Languages); 8] = [
    (1, ["Fin de la pobreza", "No poverty", "Fi de la pobresa"]),
    (4, ["Educación de calidad", "Quality education", "Educació de qualitat"]),
    (7, ["Energía limpia", "Clean energy", "Energia neta"]),
    (9, ["Innovación", "Innovation", "Innovació"]),
    (10, ["Menos desigualdad", "Reduced inequalities", "Menys desigualtat"]),
    (11, ["Ciudades sostenibles", "Sustainable cities", "Ciutats sostenibles"]),
    (13, ["Acción por el clima", "Climate action", "Acció pel clima"]),
    (16, ["Paz y justicia", "Peace and justice", "Pau i justícia"]),
];

pub const FOOTPRINTS: [Languages; 3] = [
    ["Ecológica", "Ecological", "Ecològica"],
    ["Social", "Social", "Social"],
    ["Democrática", "Democratic", "Democràtica"],
];

pub const LICENSES: [(&str, &str, &str); 3] = [
    ("ccbysa", "CC BY-SA", "https://creativecommons.org/licenses/by-sa/4.0/"),
    ("agpl", "AGPL", "https://www.gnu.org/licenses/agpl-3.0.html"),
    ("odbl", "ODbL", "https://opendatacommons.org/licenses/odbl/"),
];

/// Each reward's icon, name and price. The last is for everyone, under a licence.
pub const REWARDS: [(&str, Languages, i64); 5] = [
    ("thanks", ["Agradecimiento", "Thanks", "Agraïment"], 10),
    ("product", ["Bolsa de tela", "Cloth bag", "Bossa de roba"], 25),
    ("service", ["Taller", "Workshop", "Taller"], 60),
    ("other", ["Mecenazgo", "Patronage", "Mecenatge"], 150),
    ("manual", ["Guía abierta", "Open guide", "Guia oberta"], 0),
];

pub const COSTS: [(&str, Languages); 2] =
    [("material", ["Materiales", "Materials", "Materials"]), ("task", ["Coordinación", "Coordination", "Coordinació"])];
pub const NEED: Languages = ["Ayuda con la difusión", "Help to spread the word", "Ajuda amb la difusió"];
pub const CALL: Languages = ["Convocatoria", "Open call", "Convocatòria"];
pub const MATCHER: Languages = ["Fondo", "Fund", "Fons"];
pub const MATCHING: Languages = ["Doblamos cada donación", "Every donation is doubled", "Doblem cada donació"];
