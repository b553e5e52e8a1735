import { verdictRow } from './figures.js';

export const load = (name) => import(`../comparisons/${name}.js`);

/** The rows of a comparison that gave no figures. */
export async function withoutFigures(name, verdict) {
  const { rows } = await load(name);
  return { verdicts: rows.map(({ measure, target }) => [measure, '', '', '', target.text, verdict]) };
}

export async function failed(name) {
  return { ...(await withoutFigures(name, '**failed**')), hasFailed: true };
}

export async function compare(name, options) {
  const { rows, run } = await load(name);
  const began = performance.now();
  try {
    const { pairs, contenders } = await run(options);
    console.error(`${name}: measured in ${Math.round((performance.now() - began) / 1000)} s`);
    return { verdicts: rows.map((row, index) => verdictRow(row, pairs[index])), contenders };
  } catch (error) {
    console.error(`${name}: ${error.stack}`);
    return failed(name);
  }
}
