// Narrows and orders a run of `coldframe watch`. Like every plugin, it must not import "@cucumber/cucumber" itself.
import { resolve } from 'node:path';
import type { Plugin } from '@cucumber/cucumber/api';
import { scenarioId } from '../cucumber/scenario-id.ts';
import { Sources } from '../report/run/sources.ts';
import type { RunOrder } from './protocol.ts';

/** The worker puts the order in, and reads out the ids that outlast an edit, by file:line. */
export const current: { order?: RunOrder; ids?: Map<string, string> } = {};

const plugin: Plugin = {
  type: 'plugin',
  coordinator({ transform }) {
    transform('pickles:order', (selected) => {
      const { features, first = [] } = current.order ?? {};
      current.ids = new Map(
        selected.map((each) => [Sources.of(each.gherkinDocument).place(each.pickle).id, scenarioId(each)]),
      );
      const failed = new Set(first);
      const wanted = selected.filter(({ pickle }) => features?.includes(resolve(pickle.uri)) ?? true);
      return [true, false].flatMap((hasFailed) => wanted.filter((each) => failed.has(scenarioId(each)) === hasFailed));
    });
  },
};

export default plugin;
