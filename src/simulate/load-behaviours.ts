import { resolve } from 'node:path';
import { type Behaviour, defineBehaviour } from '../actions/behaviour.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { importModule } from '../files/import-module.ts';
import { readThreshold, type Threshold } from './thresholds.ts';

export async function loadBehaviours(file: string): Promise<{ behaviours: Behaviour[]; thresholds: Threshold[] }> {
  const { behaviours, thresholds = [] } = await importModule(resolve(file), 'the file of behaviours');
  if (!Array.isArray(behaviours) || behaviours.length === 0) {
    throw new ColdframeError(`${file} must export "behaviours", a list of one or more from defineBehaviour().`);
  }
  if (!Array.isArray(thresholds)) {
    throw new ColdframeError(`${file} must export "thresholds" as a list, such as ['p95 < 300ms'], or not at all.`);
  }
  return { behaviours: behaviours.map((each) => defineBehaviour(each)), thresholds: thresholds.map(readThreshold) };
}
