CREATE TABLE passengers (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  name text NOT NULL,
  email text NOT NULL UNIQUE,
  card text NOT NULL,
  token text NOT NULL UNIQUE DEFAULT gen_random_uuid()
);

CREATE TABLE drivers (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  name text NOT NULL,
  token text NOT NULL UNIQUE DEFAULT gen_random_uuid()
);
