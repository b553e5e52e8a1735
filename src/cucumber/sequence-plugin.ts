// For `coldframe isolate`, which needs orders that none of Cucumber's flags can give.
import { readFileSync } from 'node:fs';
import type { Plugin } from '@cucumber/cucumber/api';
import { Sources } from '../report/run/sources.ts';

const plugin: Plugin = {
  type: 'plugin',
  coordinator({ transform, environment }) {
    const sequence = JSON.parse(readFileSync(environment.env.COLDFRAME_SEQUENCE_FILE ?? '', 'utf8')) as string[];
    transform('pickles:order', (selected) => {
      const byId = new Map(selected.map((each) => [Sources.of(each.gherkinDocument).place(each.pickle).id, each]));
      return sequence.flatMap((id) => byId.get(id) ?? []);
    });
  },
};

export default plugin;
