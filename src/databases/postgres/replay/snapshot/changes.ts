import type { EventData } from '../../../../journal/events.ts';
import { parseJson, stringifyJson } from '../../../../values/json.ts';
import type { ValueObject } from '../../../../values/value.ts';
import type { Change } from './format.ts';

// A changed row is stored as JSON, which keeps every digit.

export function changeOf({ table, before, after, isSetUp }: EventData<'row'>): Change {
  return { table, before: before && stringifyJson(before), after: after && stringifyJson(after), isSetUp };
}

export function eventOf({ before, after, ...change }: Change, database: string): EventData<'row'> {
  return {
    kind: 'row',
    database,
    ...change,
    ...(before && { before: parseJson(before) as ValueObject }),
    ...(after && { after: parseJson(after) as ValueObject }),
  };
}
