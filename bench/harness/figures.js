// Samples to the cells of the two tables.

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const rounded = (value) => Number(value.toPrecision(3)).toLocaleString('en');

/** The median of one field, with its lowest and highest value. */
export function figure(samples, field = 'time', unit = 'ms') {
  const values = samples.map((sample) => sample[field]);
  if (values.includes(undefined)) return { text: 'not measured' };
  const value = median(values);
  const [lowest, highest] = [Math.min(...values), Math.max(...values)].map(rounded);
  return { value, text: `${rounded(value)}${unit && ` ${unit}`} (${lowest}–${highest})` };
}

export const atMost = (limit) => ({
  text: `at most ${limit} times`,
  judge: (ours, theirs) => ({ ratio: `${(ours / theirs).toFixed(2)} times`, isMet: ours / theirs <= limit }),
});

export const fasterBy = (factor) => ({
  text: factor === 1 ? 'faster' : `at least ${factor} times faster`,
  judge: (ours, theirs) => ({ ratio: `${rounded(theirs / ours)} times as fast`, isMet: theirs / ours >= factor }),
});

export const noGrowth = { ...atMost(1), text: 'no growth' };

export function verdictRow({ measure, target }, [ours, theirs]) {
  // A difference of two runs can come out below zero on a busy machine.
  if (!(ours.value > 0 && theirs.value > 0)) return [measure, ours.text, theirs.text, '', target.text, 'too noisy'];
  const { ratio, isMet } = target.judge(ours.value, theirs.value);
  return [measure, ours.text, theirs.text, ratio, target.text, isMet ? 'met' : '**missed**'];
}

export function contenderRow(name, count, samples) {
  const startUps = samples.map(({ one, each }) => ({ time: one - each }));
  return [name, `${samples.length} × ${count}`, figure(startUps).text, figure(samples, 'memory', 'MiB').text];
}

export function markdownTable(heads, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [line(heads), `|${'---|'.repeat(heads.length)}`, ...rows.map(line)].join('\n');
}
