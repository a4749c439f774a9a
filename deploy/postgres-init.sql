-- Run once, by the PostgreSQL image, on an empty volume. RateReview owns its database and can do nothing else.
\getenv password POSTGRES_PASSWORD
CREATE ROLE ratereview LOGIN NOSUPERUSER NOCREATEDB NOCREATEROLE PASSWORD :'password';
CREATE DATABASE ratereview OWNER ratereview ENCODING 'UTF8' TEMPLATE template0;
-- With no password, the superuser can connect only from inside the database's own container.
ALTER ROLE postgres PASSWORD NULL;
