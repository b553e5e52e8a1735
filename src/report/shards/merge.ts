import type { Run } from '../run/model.ts';
import { type Manifest, manifestOf } from './manifest.ts';

const MOST_LISTED = 10;

export interface Part {
  readonly file: string;
  readonly run: Run;
}

type ShardPart = Part & { readonly manifest: Manifest };

/** One run of many. Whatever is missing, doubled or cut short is among its `problems`. */
export function merge(parts: readonly Part[]): Run {
  const runs = parts.map(({ run }) => run);
  const scenarios = runs.flatMap((run) => run.scenarios);
  const problems = [
    ...parts.flatMap(({ file, run }) => (run.isFinished ? [] : `${file} is cut short: its run did not finish.`)),
    ...parts.flatMap(({ file, run }) => run.problems.map((problem) => `${file}: ${problem}`)),
    ...shardProblems(parts),
    ...listed(
      'Run more than once',
      doubles(parts, ({ run }) => run.scenarios.map(({ id }) => id)),
    ),
    ...(scenarios.every(({ status }) => status === 'skipped') ? ['No scenario ran, so nothing was tested.'] : []),
  ];
  const starts = runs.flatMap(({ startedAt }) => startedAt ?? []);
  return {
    startedAt: starts.length > 0 ? Math.min(...starts) : undefined,
    // Shards run side by side, on machines whose clocks may differ.
    duration: Math.max(...runs.map(({ duration }) => duration)),
    isFinished: runs.every(({ isFinished }) => isFinished),
    success: problems.length === 0 && runs.every(({ success }) => success),
    scenarios: scenarios.sort((left, right) => left.uri.localeCompare(right.uri) || left.line - right.line),
    hooks: runs.flatMap(({ hooks }) => hooks),
    problems,
    attachments: runs.flatMap(({ attachments }) => attachments),
  };
}

function shardProblems(parts: readonly Part[]): string[] {
  const shards = parts.flatMap((part) => {
    const manifest = manifestOf(part.run, part.file);
    return manifest ? [{ ...part, manifest }] : [];
  });
  const [first] = shards;
  if (!first) return [];
  const { total, selected = [] } = first.manifest;
  const differing = (what: string, view: (manifest: Manifest) => unknown): string[] =>
    shards
      .filter(({ manifest }) => view(manifest) !== view(first.manifest))
      .map(({ file }) => `${file} and ${first.file} are not of one run: they differ in ${what}.`);
  const absent = Array.from({ length: total }, (_, index) => index + 1).filter(
    (index) => !shards.some(({ manifest }) => manifest.index === index),
  );
  const present = new Set(shards.flatMap(({ run }) => run.scenarios.map(({ id }) => id)));
  return [
    ...parts
      .filter(({ run }) => !shards.some((shard) => shard.run === run))
      .map(({ file }) => `${file} is no shard, but ${first.file} is.`),
    ...differing('the number of shards', (manifest) => manifest.total),
    ...differing('their feature files', (manifest) => manifest.features),
    ...differing('the scenarios selected', (manifest) => manifest.selected?.join()),
    ...absent.map((index) => `Shard ${index} of ${total} is missing.`),
    ...doubles(shards, ({ manifest }) => [`Shard ${manifest.index}`]).map((each) => `${each} is there more than once.`),
    ...listed(
      'Selected, but run by no shard',
      selected.filter((id) => !present.has(id)),
    ),
    ...(first.manifest.selected ? [] : unevenDeal(shards)),
  ];
}

/** Cucumber deals scenarios out in turn, so no shard has more than an earlier one, or two fewer. */
function unevenDeal(shards: readonly ShardPart[]): string[] {
  const counts = shards
    .toSorted((left, right) => left.manifest.index - right.manifest.index)
    .map(({ run }) => run.scenarios.length);
  const [most = 0] = counts;
  if (counts.every((count, index) => count <= (counts[index - 1] ?? most) && count >= most - 1)) return [];
  return [`The shards have ${counts.join(', ')} scenarios, so they did not all select the same ones.`];
}

/** Each key that more than one part has, with the parts' files. */
function doubles<P extends Part>(parts: readonly P[], keysOf: (part: P) => string[]): string[] {
  const files = new Map<string, string[]>();
  for (const part of parts) for (const key of keysOf(part)) files.set(key, [...(files.get(key) ?? []), part.file]);
  return [...files].flatMap(([key, names]) => (names.length > 1 ? `${key} (${names.join(', ')})` : []));
}

function listed(heading: string, items: readonly string[]): string[] {
  const rest = items.length > MOST_LISTED ? [`… and ${items.length - MOST_LISTED} more`] : [];
  return items.length === 0 ? [] : [[`${heading}:`, ...items.slice(0, MOST_LISTED), ...rest].join('\n  ')];
}
