format: 1
migrations: a8564f75f103001c
fixtures: 4f53cda18c2baa0c
server:
  in_hot_standby: off
  integer_datetimes: on
  TimeZone: UTC
  IntervalStyle: postgres
  search_path: '"$user", public'
  is_superuser: on
  default_transaction_read_only: off
  scram_iterations: "4096"
  DateStyle: ISO, MDY
  standard_conforming_strings: on
  client_encoding: UTF8
  server_version: "18.7"
  server_encoding: UTF8
start:
  - sql: select count(*) from notes
    kind: read
    results:
      - columns:
          - [count, 20, 8, -1]
        rows:
          - ["0"]
        tag: SELECT 1
restart: []
shutdown: []
connect: []
statements: []
