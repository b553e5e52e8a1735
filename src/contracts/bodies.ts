import { parseMultipart } from '../http/multipart.ts';
import { parseForm } from '../values/form.ts';
import { type Payload, payloadJson, payloadText } from '../values/payload.ts';
import { isValueArray, isValueObject, type Value, type ValueObject } from '../values/value.ts';
import { checkTexts, nested } from './from-text.ts';
import type { Schemas } from './schema/schemas.ts';
import { Shape } from './schema/shape.ts';
import type { Direction } from './schema/translate.ts';
import type { SpecNode } from './spec-node.ts';
import type { Violation } from './violation.ts';

const MEDIA_FIELDS = ['schema', 'example', 'examples', 'encoding'];

/** Checks a body that is not empty against the `content` of a request or a response. */
export function checkBody(schemas: Schemas, content: SpecNode, direction: Direction, body: Payload): Violation[] {
  const offered = content.members();
  if (offered.length === 0) return [{ problem: 'it has a body, but none is documented', rule: content }];
  const type = essence(body.mediaType ?? '');
  const media = [type, type.replace(/\/.*/, '/*'), '*/*']
    .map((wanted) => offered.find(({ key }) => essence(key) === wanted))
    .find(Boolean);
  if (!media) {
    const problem = `the media type must be ${offered.map(({ key }) => key).join(' or ')}, but is ${type || 'not given'}`;
    return [{ problem, rule: content }];
  }
  if (schemas.unchecked.includes(type)) return [];
  media.fields(MEDIA_FIELDS);
  const schema = media.get('schema');
  const shape = new Shape(schema);
  if (/[/+]json$/.test(type)) {
    const value = payloadJson(body);
    if (value === undefined) return [{ problem: 'the body is not JSON', rule: media }];
    return schemas.check(schema, direction, value, '$');
  }
  const text = payloadText(body) ?? Buffer.from(body.bytes).toString('latin1');
  if (!shape.names('object') && !shape.names('array')) return checkTexts(schemas, schema, direction, text, '$');
  if (type === 'application/x-www-form-urlencoded') {
    return checkTexts(schemas, schema, direction, formFields(parseForm(text), media, shape), '$');
  }
  if (type === 'multipart/form-data') {
    const parts = parseMultipart(body);
    if (!parts) return [{ problem: 'the body is not well-formed multipart', rule: media }];
    const fields = Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, contentOf(part)]));
    return checkTexts(schemas, schema, direction, formFields(fields, media, shape), '$');
  }
  throw media.error(
    `Coldframe cannot check ${type || 'a body of no media type'} against a schema. To pass over such bodies, list the media type under "openapi.unchecked".`,
  );
}

function essence(mediaType: string): string {
  return mediaType.replace(/;.*/s, '').trim().toLowerCase();
}

function contentOf(part: Value): Value {
  return isValueArray(part) ? part.map(contentOf) : isValueObject(part) ? (part.content ?? '') : part;
}

function formFields(fields: ValueObject, media: SpecNode, shape: Shape): ValueObject {
  const entries = Object.entries(fields).map(([name, value]): [string, Value] => {
    const isJoined = !media.get('encoding').get(name).get('explode').flag(true) && shape.property(name).names('array');
    return [name, isJoined && typeof value === 'string' ? value.split(',') : value];
  });
  const flat = Object.fromEntries(entries);
  return shape.propertyNames.some((name) => name.includes('[')) ? flat : nested(flat);
}
