format: 1
migrations: a8564f75f103001c
fixtures: 4f53cda18c2baa0c
scenario: "features/notes.feature: A note is stored"
steps:
  - transaction:
      - sql: insert into notes (text) values ($1) returning id
        parameters: [thé]
        kind: write
        results:
          - columns:
              - [id, 23, 4, -1]
            rows:
              - ["1"]
            tag: INSERT 0 1
    changes:
      - table: notes
        after: '{"id":1,"text":"thé","tags":[]}'
  - sql: |-
      select json_agg(found) from (
        select c.oid::int8 as id, (
        select case when pg_table_is_visible(named.oid) then relname::text else nspname || '.' || relname end
        from pg_class named join pg_namespace home on home.oid = relnamespace where named.oid = c.oid) as name, format('%I.%I', n.nspname, c.relname) as sql, c.relkind,
          array[n.nspname || '.' || c.relname] as aliases,
          (
        select case when pg_table_is_visible(named.oid) then relname::text else nspname || '.' || relname end
        from pg_class named join pg_namespace home on home.oid = relnamespace where named.oid = coalesce(pg_partition_root(c.oid), c.oid)) as root,
          c.relkind not in ('r', 'p') or c.relispartition or exists (
            select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e') as "isDerived",
          array(select attname from pg_constraint, unnest(conkey) with ordinality k(number, place), pg_attribute
                where conrelid = c.oid and contype = 'p' and attrelid = c.oid and attnum = number order by place) as key,
          array(select (
        select case when pg_table_is_visible(named.oid) then relname::text else nspname || '.' || relname end
        from pg_class named join pg_namespace home on home.oid = relnamespace where named.oid = confrelid) from pg_constraint where conrelid = c.oid and contype = 'f') as references,
          (select coalesce(json_agg(columns), '[]') from (
        select attname as name, atttypid::int8 as type, attgenerated <> '' as "isGenerated",
          pg_get_expr(adbin, adrelid) ~* 'now\(|current_(date|time)|localtime|_timestamp\(' as "defaultsToNow",
          case when atttypid in (20, 21, 23, 1700) then (
        select format('%I.%I', nspname, relname)
        from pg_class named join pg_namespace home on home.oid = relnamespace where named.oid = case
            when attidentity <> '' then pg_get_serial_sequence(c.oid::regclass::text, attname)::regclass::oid
            else (select min(refobjid) from pg_depend join pg_sequence on seqrelid = refobjid
                  where classid = 'pg_attrdef'::regclass and objid = d.oid) end) end as sequence
        from pg_attribute left join pg_attrdef d on adrelid = attrelid and adnum = attnum
        where attrelid = c.oid and attnum > 0 and not attisdropped order by attnum) columns) as columns
        from pg_class c join pg_namespace n on n.oid = c.relnamespace
        where c.relkind in ('r', 'p', 'v', 'm', 'f') and n.nspname !~ '^pg_' and n.nspname not in ('information_schema', '_coldframe')
          and ($1::text[] is null or c.relname = any($1) or n.nspname || '.' || c.relname = any($1))
        order by n.nspname, c.relname) found
    by: tester
    parameters: ['{"notes"}']
    kind: read
    results:
      - columns:
          - [json_agg, 114, -1, -1]
        rows:
          - [
              "[{\"id\":16386,\"name\":\"notes\",\"sql\":\"public.notes\",\"relkind\":\"r\",\"aliases\":[\"public.notes\"],\"root\":\"notes\",\"isDerived\":false,\"key\":[\"id\"],\"references\":[],\"columns\":[{\"name\":\"id\",\"type\":23,\"isGenerated\":false,\"defaultsToNow\":false,\"sequence\":\"public.notes_id_seq\"},\ 

                \ {\"name\":\"text\",\"type\":25,\"isGenerated\":false,\"defaultsToNow\":null,\"sequence\":null},\ 

                \ {\"name\":\"tags\",\"type\":1009,\"isGenerated\":false,\"defaultsToNow\":false,\"sequence\":null}]}]"
            ]
        tag: SELECT 1
  - sql: |-
      select json_agg(found) from (
        with recursive descent(origin, id, is_array, depth) as (
          select id, id, false, 0 from unnest($1::oid[]) id
          union all
          select origin, case typtype when 'd' then typbasetype else typelem end, is_array or typtype <> 'd', depth + 1
          from descent join pg_type on pg_type.oid = id
          where typtype = 'd' or (typinput = 'array_in'::regproc and typdelim = ',')
        )
        select distinct on (origin) origin::int8, id::int8, is_array as "isArray", typcategory = 'S' as "isText"
        from descent join pg_type on pg_type.oid = id order by origin, depth desc) found
    by: tester
    parameters: ['{"1009"}']
    kind: read
    results:
      - columns:
          - [json_agg, 114, -1, -1]
        rows:
          - ['[{"origin":1009,"id":25,"isArray":true,"isText":true}]']
        tag: SELECT 1
  - sql: select "id", "text"::text, "tags" from public.notes t order by t."id"
    by: tester
    kind: read
    results:
      - columns:
          - [id, 23, 4, -1]
          - [text, 25, -1, -1]
          - [tags, 1009, -1, -1]
        rows:
          - ["1", thé, "{}"]
        tag: SELECT 1
statements: []
