//! What the consent page says, in each of its languages. The Spanish and the Catalan were written by a language model.

pub(super) struct Wording {
    pub code: &'static str,
    pub title: &'static str,
    /// With `{client}`.
    pub question: &'static str,
    /// With `{minutes}`.
    pub reach: &'static str,
    /// Comes before the site's name.
    pub return_to: &'static str,
    pub user_name: &'static str,
    pub password: &'static str,
    pub allow: &'static str,
    pub deny: &'static str,
    /// The same for everyone, so that it does not tell whose profile is hidden.
    pub no_match: &'static str,
    pub built_in: &'static str,
    pub try_later: &'static str,
    /// With `{minutes}`.
    pub locked_out: &'static str,
    pub cannot_go_on: &'static str,
    pub unknown_client: &'static str,
    pub unknown_uri: &'static str,
    pub forged: &'static str,
}

/// The first is the default.
const LANGUAGES: [Wording; 3] = [
    Wording {
        code: "en",
        title: "Sign in to Goteo",
        question: "Allow {client} to use your Goteo account?",
        reach: "For the next {minutes} min it can read the API as you, and see your public profile. It never sees your password.",
        return_to: "Either way, you go back to",
        user_name: "User name or e-mail address",
        password: "Password",
        allow: "Allow",
        deny: "Deny",
        no_match: "That user name and password do not match, or the profile is hidden. Hidden profiles cannot sign in here.",
        built_in: "That is an account of this server, and has no Goteo profile. Sign in as a user of the platform.",
        try_later: "Your password cannot be checked just now. Try again later.",
        locked_out: "Too many wrong names or passwords came from your address. Try again in {minutes} min.",
        cannot_go_on: "This sign-in cannot go on",
        unknown_client: "This client_id is not registered.",
        unknown_uri: "This redirect_uri is not registered for the client.",
        forged: "The form did not come from this page, or cookies are blocked. Start again.",
    },
    Wording {
        code: "es",
        title: "Entrar en Goteo",
        question: "¿Permites que {client} use tu cuenta de Goteo?",
        reach: "Durante {minutes} min podrá leer la API en tu nombre y ver tu perfil público. Nunca verá tu contraseña.",
        return_to: "En ambos casos volverás a",
        user_name: "Nombre de usuario o correo electrónico",
        password: "Contraseña",
        allow: "Permitir",
        deny: "Denegar",
        no_match: "El usuario y la contraseña no coinciden, o el perfil está oculto. Los perfiles ocultos no pueden entrar aquí.",
        built_in: "Esa cuenta es de este servidor y no tiene perfil en Goteo. Entra con una cuenta de la plataforma.",
        try_later: "Ahora no se puede comprobar tu contraseña. Inténtalo más tarde.",
        locked_out: "Han llegado demasiados nombres o contraseñas erróneos desde tu dirección. Inténtalo dentro de {minutes} min.",
        cannot_go_on: "No se puede continuar",
        unknown_client: "Este client_id no está registrado.",
        unknown_uri: "Esta redirect_uri no está registrada para el cliente.",
        forged: "El formulario no viene de esta página, o las cookies están bloqueadas. Empieza de nuevo.",
    },
    Wording {
        code: "ca",
        title: "Entra a Goteo",
        question: "Permets que {client} faci servir el teu compte de Goteo?",
        reach: "Durant {minutes} min podrà llegir l’API en nom teu i veure el teu perfil públic. No veurà mai la teva contrasenya.",
        return_to: "En tots dos casos tornaràs a",
        user_name: "Nom d’usuari o adreça electrònica",
        password: "Contrasenya",
        allow: "Permet",
        deny: "Denega",
        no_match: "L’usuari i la contrasenya no coincideixen, o el perfil és ocult. Els perfils ocults no poden entrar aquí.",
        built_in: "Aquest compte és d’aquest servidor i no té perfil a Goteo. Entra amb un compte de la plataforma.",
        try_later: "Ara no es pot comprovar la teva contrasenya. Torna-ho a provar més tard.",
        locked_out: "Han arribat massa noms o contrasenyes erronis des de la teva adreça. Torna-ho a provar d’aquí a {minutes} min.",
        cannot_go_on: "No es pot continuar",
        unknown_client: "Aquest client_id no està registrat.",
        unknown_uri: "Aquesta redirect_uri no està registrada per al client.",
        forged: "El formulari no ve d’aquesta pàgina, o les galetes estan bloquejades. Torna a començar.",
    },
];

impl Wording {
    /// The first of the reader's languages that is on offer.
    pub fn choose(accepted: &[String]) -> &'static Self {
        let known = |code: &String| LANGUAGES.iter().find(|wording| wording.code == code);
        accepted.iter().find_map(known).unwrap_or(&LANGUAGES[0])
    }
}
