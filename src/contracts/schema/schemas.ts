import { createRequire } from 'node:module';
import type { Ajv2020, ErrorObject, Format } from 'ajv/dist/2020.js';
import { messageOf } from '../../errors/coldframe-error.ts';
import { showValue } from '../../match/show.ts';
import { formatPath, type Path } from '../../values/path.ts';
import { isValueArray, memberOf, type Value } from '../../values/value.ts';
import type { SpecNode } from '../spec-node.ts';
import type { Violation } from '../violation.ts';
import { StandIns } from './stand-ins.ts';
import { type Dialect, type Direction, Translation } from './translate.ts';

type Validator = (value: Value, name: string) => Violation[];

interface Run {
  readonly translation: Translation;
  readonly standIns: StandIns;
}

/** A document's schemas. Ajv is loaded when the first is needed, and each is compiled when it is. */
export class Schemas {
  readonly unchecked: readonly string[];
  readonly #version: Dialect['version'];
  readonly #validators = new Map<string, Validator>();

  constructor(version: Dialect['version'], unchecked: readonly string[]) {
    this.#version = version;
    this.unchecked = unchecked;
  }

  /** `name` stands for the value in messages: "$" for a body. */
  check(schema: SpecNode, direction: Direction, value: Value, name: string): Violation[] {
    if (!schema.exists) return [];
    const key = direction + schema.id;
    const validator = this.#validators.get(key) ?? this.#compile(schema, direction);
    this.#validators.set(key, validator);
    return validator(value, name);
  }

  #compile(schema: SpecNode, direction: Direction): Validator {
    shared ??= createAjv();
    const dialect = { version: this.#version, unchecked: this.unchecked, formats: Object.keys(shared.formats) };
    const translation = new Translation(schema, direction, dialect);
    let validate: ReturnType<Ajv2020['compile']>;
    try {
      validate = shared.compile(translation.schema);
    } catch (error) {
      throw schema.error(`This schema, or one that it refers to, is not valid: ${messageOf(error)}.`);
    }
    return (value, name) => {
      const run: Run = { translation, standIns: new StandIns() };
      if (validate.call(run, run.standIns.replace(value))) return [];
      // An "if" only repeats that its branch failed.
      const errors = (validate.errors ?? []).filter(({ keyword }) => keyword !== 'if');
      return errors.map((error) => explain(error, value, name, translation, schema));
    };
  }
}

let shared: Ajv2020 | undefined;

/** By `require`, since setting a stub is not asynchronous. */
function createAjv(): Ajv2020 {
  const require = createRequire(import.meta.url);
  const { Ajv2020: Ajv } = require('ajv/dist/2020.js') as { Ajv2020: typeof Ajv2020 };
  const { fullFormats } = require('ajv-formats/dist/formats.js') as { fullFormats: Record<string, Format> };
  const ajv = new Ajv({
    allErrors: true,
    verbose: true,
    passContext: true,
    ownProperties: true,
    // The translation has refused unknown keywords, and compiling the meta-schema would cost more than all the rest.
    strict: false,
    meta: false,
    validateSchema: false,
    formats: { ...fullFormats, byte: /^([A-Za-z\d+/]{4})*([A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/ },
    code: { regExp: Object.assign(compilePattern, { code: 'compilePattern' }) },
  });
  return ajv.addKeyword({
    keyword: 'check',
    errors: false,
    validate(this: Run, index: number, data: Value): boolean {
      return this.translation.checks[index]?.holds(this.standIns.restore(data)) === true;
    },
  });
}

/** Unicode mode refuses needless escapes such as `\_`, which many documents have. */
function compilePattern(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    if (/\\[pP]\{/.test(source)) throw error;
    return new RegExp(source);
  }
}

function explain(error: ErrorObject, root: Value, name: string, translation: Translation, top: SpecNode): Violation {
  const { keyword, params } = error;
  const [path, value] = follow(root, error.instancePath);
  const check = keyword === 'check' ? translation.checks[error.schema as number] : undefined;
  const rule = check?.rule ?? translation.sources.get(error.parentSchema)?.get(keyword) ?? top;
  const extra = params.additionalProperty ?? params.unevaluatedProperty;
  if (keyword === 'required')
    return { rule, problem: `${formatPath([...path, params.missingProperty], name)} is missing` };
  if (extra !== undefined) return { rule, problem: `${formatPath([...path, extra], name)} is not allowed` };
  const demand = check?.demand ?? error.message?.replace('NOT', 'not');
  // What may only be written is most often a password.
  const actual = rule.key.endsWith('Only') ? '' : `, but is ${showValue(value)}`;
  return { rule, problem: `${formatPath(path, name)} ${demand}${actual}` };
}

function follow(root: Value, pointer: string): [Path, Value | undefined] {
  const path: (string | number)[] = [];
  let value: Value | undefined = root;
  for (const step of pointer.split('/').slice(1)) {
    const key: string | number = isValueArray(value) ? Number(step) : step.replaceAll('~1', '/').replaceAll('~0', '~');
    path.push(key);
    value = memberOf(value, key);
  }
  return [path, value];
}
