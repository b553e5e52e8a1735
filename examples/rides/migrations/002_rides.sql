CREATE TABLE rides (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  passenger_id integer NOT NULL REFERENCES passengers,
  driver_id integer REFERENCES drivers,
  city text NOT NULL,
  pickup jsonb NOT NULL,
  dropoff jsonb NOT NULL,
  fare integer NOT NULL,
  status text NOT NULL DEFAULT 'requested'
    CHECK (status IN ('requested', 'matched', 'completed', 'paid', 'unpaid', 'cancelled', 'refunded')),
  requested_at timestamptz NOT NULL DEFAULT clock_timestamp()
);

CREATE UNIQUE INDEX one_open_ride_per_passenger ON rides (passenger_id) WHERE status IN ('requested', 'matched');
CREATE INDEX waiting_rides ON rides (city, requested_at) WHERE status = 'requested';

CREATE TABLE charges (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  ride_id uuid NOT NULL REFERENCES rides,
  reason text NOT NULL CHECK (reason IN ('fare', 'cancellation', 'refund')),
  amount integer NOT NULL,
  provider_id text NOT NULL
);
