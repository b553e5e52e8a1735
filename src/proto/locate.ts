import protobuf, { type Field, type Type } from 'protobufjs';
import { suggest } from '../errors/nearest.ts';
import { EVERY, stepsOf } from '../match/select-path.ts';
import { formatPath, type Path } from '../values/path.ts';
import { declarationsIn } from './root.ts';
import { describeShape, fieldNamed, keyOf, misfit, type Shape, shapeOfField } from './shape.ts';

export interface Location {
  /** The `$.path` in canonical spelling. */
  readonly text: string;
  readonly path: Path;
  /** Of what the path selects: with a wildcard, a list. */
  readonly shape: Shape;
  /** Set when the path selects the whole of one field. */
  readonly field: Field | undefined;
}

/** Follows a `$.path` through a schema. Refuses one that no message could have. */
export function locate(root: Shape, written: string): Location {
  let [shape, text, isList] = [root, '$', false];
  let field: Field | undefined;
  const path: (string | number)[] = [];
  for (const step of stepsOf(written)) {
    let key = step;
    field = undefined;
    if (shape.kind === 'message' && typeof step === 'string') {
      field = fieldNamed(shape.type, step, path);
      [key, shape] = [keyOf(field), shapeOfField(field)];
    } else if (shape.kind === 'any' && typeof step === 'string' && step !== '@type' && step !== 'value') {
      [key, shape] = insideAny(shape.type, step, path);
    } else if (shape.kind === 'map' || (shape.kind === 'list' && (step === EVERY || /^-?\d+$/.test(String(step))))) {
      shape = shape.item;
    } else if (shape.kind === 'json' || shape.kind === 'any' || (shape.kind === 'message' && step === EVERY)) {
      shape = { kind: 'json' };
    } else {
      throw misfit(path, `the path ${written} cannot go on, since ${describeShape(shape)} stands here.`);
    }
    isList ||= key === EVERY;
    text = key === EVERY ? `${text}[*]` : formatPath([key], text);
    path.push(key === EVERY ? '*' : key);
  }
  return isList ? { text, path, shape: { kind: 'list', item: shape }, field: undefined } : { text, path, shape, field };
}

/** A path does not say which message an Any holds, so a field of any message will do. */
function insideAny(any: Type, key: string, path: Path): [key: string, shape: Shape] {
  const fields = [...declarationsIn(any.root)].flatMap((each) =>
    each instanceof protobuf.Type ? each.fieldsArray : [],
  );
  const [field, another] = fields.filter((each) => each.name === key || keyOf(each) === key);
  if (!field) throw misfit(path, `no message has a field "${key}". ${suggest(key, fields.map(keyOf))}`);
  return [keyOf(field), another ? { kind: 'json' } : shapeOfField(field)];
}
