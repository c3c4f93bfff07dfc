#!/usr/bin/env bash
# Sets up a Debian machine with MariaDB, Redis, demo data and the service. Run it as root; it can be repeated.
# Name steps to run only those: provision.sh data settings
set -euo pipefail
cd "$(dirname "$0")/.."

database=${DATABASE:-goteo_demo}
settings=${SETTINGS:-/etc/goteoapi.toml}
prefix=${PREFIX:-/usr/local}
export PATH="$prefix/bin:$HOME/.cargo/bin:$PATH"

packages() {
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq build-essential ca-certificates curl mariadb-server openssl redis-server
}

binary() {
    command -v cargo >/dev/null || curl --proto '=https' -fsS https://sh.rustup.rs | sh -s -- -y --profile minimal
    cargo install --locked --force --path goteoapi_cli --root "$prefix"
}

# Makes the account $1 with the privileges $2, and prints its new password.
account() {
    local password
    password=$(openssl rand -hex 16)
    mariadb -e "CREATE OR REPLACE USER '$1'@'127.0.0.1' IDENTIFIED BY '$password'; GRANT $2 ON $database.* TO '$1'@'127.0.0.1'"
    echo "$password"
}

data() {
    mariadb -e "CREATE DATABASE IF NOT EXISTS $database"
    [ -z "$(mariadb -e "SHOW TABLES FROM $database")" ] || return 0
    goteoapi demo --scale 0.1 --to "mysql://${database}_fill:$(account "${database}_fill" ALL)@127.0.0.1/$database"
    mariadb -e "DROP USER '${database}_fill'@'127.0.0.1'"
}

settings() {
    [ -e "$settings" ] || (
        umask 077
        cat >"$settings" <<TOML
db_uri = "mysql://$database:$(account "$database" SELECT)@127.0.0.1/$database"
redis_url = "redis://127.0.0.1:6379"
cache_key_prefix = "$database:"
secret_key = "$(openssl rand -hex 32)"

[users.goteo]
password = "$(echo goteo | goteoapi hash-password)"
TOML
    )
    goteoapi check --config "$settings"
}

service() {
    install -m 644 deploy/goteoapi@.service /etc/systemd/system/
    # Vagrant forwards its port to the machine's outer address.
    mkdir -p /etc/systemd/system/goteoapi@5000.service.d
    printf '[Service]\nEnvironment=HOST=0.0.0.0\n' >/etc/systemd/system/goteoapi@5000.service.d/host.conf
    systemctl daemon-reload
    systemctl enable goteoapi@5000
    systemctl restart goteoapi@5000
    curl -fsS --retry 20 --retry-delay 1 --retry-all-errors http://127.0.0.1:5000/readyz
}

[ $# -gt 0 ] || set -- packages binary data settings service
for step in "$@"; do "$step"; done
