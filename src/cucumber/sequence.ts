import { readFileSync } from 'node:fs';
import { Sources } from '../report/run/sources.ts';
import type { PluginContext } from './fail-run.ts';

/** For `coldframe isolate` and `gate`, which need orders and selections that none of Cucumber's flags can give. */
export function followSequence({ transform, environment }: PluginContext): void {
  const file = environment.env.COLDFRAME_SEQUENCE_FILE;
  if (!file) return;
  const sequence = JSON.parse(readFileSync(file, 'utf8')) as string[];
  transform('pickles:order', (selected) => {
    const byId = new Map(selected.map((each) => [Sources.of(each.gherkinDocument).place(each.pickle).id, each]));
    return sequence.flatMap((id) => byId.get(id) ?? []);
  });
}
