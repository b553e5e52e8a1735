import { FIRST_USER_ID, IS_USERS_SCHEMA, type PostgresTable } from '../catalogue.ts';
import type { Connection } from '../connection.ts';

const OTHER_CATALOGUES = [
  'pg_extension',
  'pg_operator',
  'pg_opclass',
  'pg_cast',
  'pg_collation',
  'pg_enum',
  'pg_default_acl',
  'pg_statistic_ext',
  'pg_event_trigger',
  'pg_publication',
  'pg_publication_rel',
  'pg_foreign_server',
  'pg_ts_config',
  'pg_ts_dict',
];

/**
 * Describes most objects by their definition, so that a service may replace a function or a trigger with the same one
 * at each start. Columns and our own triggers count by their version: a rewrite of a column, or a trigger that was off
 * for a while, leaves the same definition and untracked rows.
 */
const SCHEMA_PRINT = `
  with schemas as (select n.oid, nspname, nspowner, nspacl from pg_namespace n where ${IS_USERS_SCHEMA}),
  relations as (select c.* from pg_class c where relnamespace in (select oid from schemas))
  select md5(string_agg(line, '' order by line)) from (
    select schemas::text from schemas
    union all select row(relnamespace, relname, relkind, relowner, relacl, reloptions, relpersistence, relrowsecurity,
      relforcerowsecurity, relreplident, pg_get_expr(relpartbound, oid), obj_description(oid, 'pg_class'),
      case relkind when 'v' then pg_get_viewdef(oid) when 'i' then pg_get_indexdef(oid) else oid::text end)::text from relations
    union all select row(attrelid, attnum, a.xmin, col_description(attrelid, attnum))::text
      from pg_attribute a join relations r on r.oid = attrelid where attnum > 0 and relkind in ('r', 'p', 'c', 'f', 'm')
    union all select row(adrelid, adnum, pg_get_expr(adbin, adrelid))::text from pg_attrdef where adrelid in (select oid from relations)
    union all select row(conrelid, contypid, conname, pg_get_constraintdef(oid))::text
      from pg_constraint where connamespace in (select oid from schemas)
    union all select row(tgrelid, tgenabled, case when tgname ~ '^_coldframe_' then xmin::text
      when not tgisinternal then pg_get_triggerdef(oid) end)::text from pg_trigger where tgrelid in (select oid from relations)
    union all select row(pg_get_ruledef(oid), ev_enabled)::text
      from pg_rewrite where rulename <> '_RETURN' and ev_class in (select oid from relations)
    union all select row(proacl, case prokind when 'a' then xmin::text else pg_get_functiondef(oid) end)::text
      from pg_proc where pronamespace in (select oid from schemas)
    union all select row(typnamespace, typname, typtype, typbasetype, typnotnull, typdefault)::text
      from pg_type where typnamespace in (select oid from schemas)
    union all select s::text from pg_sequence s where seqrelid in (select oid from relations)
    union all select i::text from pg_inherits i where inhrelid in (select oid from relations where relkind <> 'i')
    union all select p::text from pg_policies p
    ${OTHER_CATALOGUES.map((name) => `union all select o::text from ${name} o where oid >= ${FIRST_USER_ID}`).join('\n')}
  ) lines(line)`;

/** Differs whenever the schema does. */
export async function schemaPrint(control: Connection): Promise<string | undefined> {
  return control.value(SCHEMA_PRINT);
}

/** Differs whenever the rows of a materialised view do. Undefined when it is not populated. */
export async function viewPrint(control: Connection, { id, sql }: PostgresTable): Promise<string | undefined> {
  if ((await control.value(`select relispopulated from pg_class where oid = ${id}`)) !== 't') return undefined;
  return control.value(`select concat(count(*), '/', sum(hashtextextended((v.*)::text, 0))) from ${sql} v`);
}
