CREATE TABLE login_links (
  token text PRIMARY KEY DEFAULT gen_random_uuid(),
  passenger_id integer NOT NULL REFERENCES passengers,
  expires_at timestamptz NOT NULL DEFAULT now() + interval '15 minutes'
);
