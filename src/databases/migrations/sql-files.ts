import { relative } from 'node:path';
import { displayPath } from '../../files/display-path.ts';
import { readText } from '../../files/read-text.ts';

export interface SqlFile {
  /** For errors. */
  readonly name: string;
  /** Only the part that migrates up. Its lines keep their numbers. */
  readonly sql: string;
}

const DOWN_FILE = /(^|[./\\])(down|undo|rollback)\.sql$|(^|[/\\])U[\d._]+__/i;
/** The markers of goose and sql-migrate, dbmate, node-pg-migrate and tern. */
const UP_MARKER = /^--\s*(\+(goose|migrate) up\b|migrate:up\b|up migration\s*$)/i;
const DOWN_MARKER = /^--\s*(\+(goose|migrate) down\b|migrate:down\b|down migration\s*$|-- create above \/ drop below)/i;

/** `root` is one file, or the folder that holds `paths`. */
export function readSqlFiles(root: string, paths: readonly string[]): SqlFile[] {
  return paths
    .filter((path) => path === root || (/\.sql$/i.test(path) && !DOWN_FILE.test(relative(root, path))))
    .map((path) => ({ path, key: naturalKey(relative(root, path)) }))
    .sort((left, right) => (left.key < right.key ? -1 : Number(left.key > right.key)))
    .map(({ path }) => ({ name: displayPath(path), sql: upPart(readText(path, 'the migration')) }));
}

/** 2 comes before 10, Flyway's V1__ before V1.1__, and its repeatable R__ last. */
function naturalKey(name: string): string {
  return name
    .replace(/^R__/, '~')
    .replace('__', ' ')
    .replace(/\d+/g, (digits) => digits.padStart(30, '0'));
}

function upPart(sql: string): string {
  let isUp = true;
  const lines = sql.split('\n').map((line) => {
    isUp = UP_MARKER.test(line) || (isUp && !DOWN_MARKER.test(line));
    return isUp ? line : '';
  });
  return lines.join('\n');
}
