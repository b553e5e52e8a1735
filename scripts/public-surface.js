// Prints every name that a user's program may rely on, one to a line. test/public-surface.txt is the promised list.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import 'tsx/esm';

const { commands } = await import('../src/cli/commands.ts');
const { showNotation } = await import('../src/cucumber/reference.ts');
const { stepGroups } = await import('../src/cucumber/steps/index.ts');

const read = (path) => readFileSync(path, 'utf8');
const declarationsOf = (from, specifier) => join(dirname(from), specifier.replace(/\.[jt]s$/, '.d.ts'));

/** The name, and for a class or an interface its members, from the declaration files that tsc wrote. */
function* exportsOf(file, wanted) {
  const text = read(file);
  for (const [, list, specifier] of text.matchAll(/^export (?:type )?\{([^}]*)\} from '([^']+)'/gm)) {
    for (const entry of list.split(',').filter((each) => each.trim())) {
      const [original, name = original] = entry
        .trim()
        .replace(/^type /, '')
        .split(' as ');
      if (wanted && name !== wanted) continue;
      yield name;
      if (specifier.startsWith('.')) yield* exportsOf(declarationsOf(file, specifier), original);
    }
  }
  const declaration =
    /^export (?:declare )?(?:abstract )?(class|interface|function|const|type) (\w+)[^\n]*\n((?: .*\n)*)/gm;
  for (const [, kind, name, body] of text.matchAll(declaration)) {
    if (wanted && name !== wanted) continue;
    yield name;
    if (kind !== 'class' && kind !== 'interface') continue;
    for (const [, member] of body.matchAll(
      /^ {4}(?!private |protected |constructor)(?:(?:static|readonly|abstract|get|set) )*(\w+)/gm,
    )) {
      yield `${name}.${member}`;
    }
  }
}

function* api() {
  for (const [entry, target] of Object.entries(JSON.parse(read('package.json')).exports)) {
    const name = join('coldframe', entry);
    yield `entry ${name}`;
    for (const exported of target.types ? exportsOf(target.types) : []) yield `export ${name} ${exported}`;
  }
}

function* keysOf(schema, root, path) {
  if (typeof schema !== 'object' || schema === null) return;
  if (schema.$ref)
    yield* keysOf(
      schema.$ref
        .split('/')
        .slice(1)
        .reduce((node, key) => node[key], root),
      root,
      path,
    );
  const kind = (schema.if ?? schema).properties?.type?.const;
  const here = kind ? `${path}(${kind})` : path;
  for (const [key, inner] of Object.entries(schema.properties ?? {})) {
    yield `key ${here}.${key}`.replace(' .', ' ');
    yield* keysOf(inner, root, `${here}.${key}`);
  }
  yield* keysOf(schema.additionalProperties, root, `${here}.*`);
  for (const inner of [schema.anyOf, schema.oneOf, schema.allOf, schema.then, schema.items].flat())
    yield* keysOf(inner, root, here);
}

function* flagsOf(command, path) {
  yield `command ${path}`;
  for (const { long } of command.options) yield `flag ${path} ${long}`;
  for (const inner of command.commands) yield* flagsOf(inner, `${path} ${inner.name()}`);
}

const schema = JSON.parse(read('dist/editor/coldframe.schema.json'));
const lines = [...api(), ...keysOf(schema, schema, '')];
for (const [group, steps] of Object.entries(stepGroups))
  lines.push(...steps.map((step) => `step ${group}: ${showNotation(step)}`));
for (const [name, { load }] of Object.entries(commands)) {
  const command = new Command(name);
  (await load()).default(command);
  lines.push(...flagsOf(command, name));
}
console.log([...new Set(lines)].sort().join('\n'));
