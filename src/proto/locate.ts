import type { Field } from 'protobufjs';
import { EVERY, stepsOf } from '../match/select-path.ts';
import { formatPath, type Path } from '../values/path.ts';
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
