import { IS_USERS_SCHEMA } from '../catalogue.ts';
import { APPLICATION_NAME, EXACT_TEXT } from '../connection.ts';

// What tracking adds to a lane's database. Triggers append the text of each row, before and after, to one log. The log
// has no index and no sequence: writers never wait for each other, and the service's lastval() stays its own.

/** A setting that tells the triggers who writes: "set-up", "reset", or else the system under test. */
export const WRITER = 'coldframe.writer';

/** For each table and each `isSetUp`, at each look. */
export const MOST_EVENTS = 50;
/** Past this many bytes the log is cut back, since every look reads its dead rows too. */
const LARGEST_IDLE_LOG = 32_768;

/** The `rel` of a log entry that stands for DDL, and of one that stands for a change that cannot be undone. */
export const DDL = 0;
export const BEYOND_UNDO = 1;

const PINNED = Object.entries({ ...EXACT_TEXT, search_path: 'pg_catalog' })
  .map(([name, value]) => `set ${name} = '${value}'`)
  .join(' ');

/** `ours` starts the name of each object. */
export function trackingSchema(ours: string): string {
  return `
  create unlogged table ${ours}log (
    rel oid not null, before text, after text, seen boolean not null default false,
    set_up boolean not null default coalesce(current_setting('${WRITER}', true) = 'set-up', false),
    at timestamptz not null default clock_timestamp()
  ) with (autovacuum_enabled = false);
  create table ${ours}undo (rel oid primary key, remove text, restore text, mute text, unmute text);
  create table ${ours}sequences (rel oid, value int8, is_called boolean, may_be_cached boolean, direction int);

  create function ${ours}row() returns trigger language plpgsql security definer ${PINNED} as $$ begin
    if current_setting('${WRITER}', true) = 'reset' then return null; end if;
    insert into ${ours}log (rel, before, after) values (tg_relid, old::text, new::text);
    return null;
  end $$;

  create function ${ours}truncate() returns trigger language plpgsql security definer ${PINNED} as $$ begin
    execute format('insert into ${ours}log (rel, before) select $1, (t.*)::text from only %s t', tg_relid::regclass)
      using tg_relid;
    -- An older snapshot does not show all the rows that are about to go.
    if current_setting('transaction_isolation') <> 'read committed' then
      insert into ${ours}log (rel) values (${BEYOND_UNDO});
    end if;
    return null;
  end $$;

  create function ${ours}look() returns json language plpgsql as $$
  declare changes json;
  begin
    if exists (select from ${ours}log where not seen) then
      with fresh as (update ${ours}log set seen = true where not seen returning *)
      select json_agg(shown order by "madeAt") into changes from (
        select rel::int8, before, after, set_up as "isSetUp", extract(epoch from at) * 1000 as "madeAt",
          row_number() over (partition by rel, set_up order by at) as place, count(*) over (partition by rel, set_up) as total
        from fresh where before is distinct from after or rel <= ${BEYOND_UNDO}
      ) shown where place <= ${MOST_EVENTS};
    end if;
    return json_build_object('now', extract(epoch from clock_timestamp()) * 1000, 'changes', changes, 'holds', (
      with sessions as (
        select pid, xact_start, state, query from pg_stat_get_activity(null)
        where datid = (select oid from pg_database where datname = current_database())
          and backend_type = 'client backend' and application_name <> '${APPLICATION_NAME}'
      )
      select json_agg(holds) from (
        select pid, 'transaction' as kind, xact_start::text as id, state, query from sessions where xact_start is not null
        union all
        select pid, 'lock', concat_ws('/', classid, objid, objsubid), state, query
        from pg_lock_status() join sessions using (pid) where locktype = 'advisory' and granted
      ) holds));
  end $$;`;
}

/** Only a superuser may do this. An event trigger's own check is cheap; whether anything changed is asked later. */
export function ddlWatch(ours: string): string {
  return `
  create function ${ours}ddl() returns event_trigger language plpgsql security definer set search_path = pg_catalog as $$ begin
    if current_setting('${WRITER}', true) = 'reset' or current_setting('transaction_read_only')::boolean then return; end if;
    if tg_tag ~ '^DROP' or exists (select from pg_event_trigger_ddl_commands() where schema_name is distinct from 'pg_temp') then
      insert into ${ours}log (rel) values (${DDL});
    end if;
  end $$;
  create event trigger _coldframe_ddl on ddl_command_end execute function ${ours}ddl();
  alter event trigger _coldframe_ddl enable always;`;
}

/** Large objects have no triggers, but any write to one shows in the transaction ids of their rows. */
export const LARGE_OBJECTS = `(select md5(concat(
  (select string_agg(xmin::text, ',' order by oid) from pg_largeobject_metadata), '/',
  (select string_agg(xmin::text, ',' order by loid, pageno) from pg_largeobject))))`;

/**
 * The reset. It counts each row text as +1 where it appeared and -1 where it went, so the order of the log does not
 * matter: what is left over is removed, and what is missing is put back. Returns "done", or what stands in the way.
 */
export function undoFunction(ours: string, movedSequences: string, largeObjects: string): string {
  return `
  create function ${ours}reset(schema_is_checked boolean) returns text language plpgsql as $$
  declare change record; removed int8;
  begin
    if ${LARGE_OBJECTS} <> '${largeObjects}' then return 'large objects'; end if;
    if exists (select from ${ours}log) then
      lock table ${ours}log in exclusive mode;
      if exists (select from ${ours}log where rel = ${BEYOND_UNDO}) then return 'truncate'; end if;
      if not schema_is_checked and exists (select from ${ours}log where rel = ${DDL}) then return 'ddl'; end if;
      for change in
        select undo.*, surplus, missing from (
          select rel, array_agg(image) filter (where net > 0) as surplus, array_agg(image) filter (where net < 0) as missing
          from (
            select rel, image, sum(sign) as net
            from ${ours}log, lateral (values (before, -1), (after, 1)) images(image, sign)
            where image is not null group by rel, image
          ) nets, generate_series(1, abs(net)) group by rel
        ) tables join ${ours}undo undo using (rel)
      loop
        if change.mute is not null then execute change.mute; end if;
        if change.surplus is not null then
          execute change.remove using change.surplus;
          get diagnostics removed = row_count;
          if removed <> cardinality(change.surplus) then
            raise exception 'the rows of % are not those that were tracked', change.rel::regclass;
          end if;
        end if;
        if change.missing is not null then execute change.restore using change.missing; end if;
        if change.unmute is not null then execute change.unmute; end if;
      end loop;
      if pg_relation_size('${ours}log') > ${LARGEST_IDLE_LOG} then truncate ${ours}log; else delete from ${ours}log; end if;
    end if;
    perform setval(rel, value, is_called) from (${movedSequences}) moved;
    return 'done';
  end $$;`;
}

/** A condition on `c`, a row of pg_class, with `n` for its schema. */
export const IS_USERS_SEQUENCE = `c.relkind = 'S' and ${IS_USERS_SCHEMA}`;
