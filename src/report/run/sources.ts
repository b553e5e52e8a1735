import type { FeatureChild, GherkinDocument, Pickle, RuleChild } from '@cucumber/messages';

const known = new WeakMap<GherkinDocument, Sources>();

/** What pickles leave out of the feature files: lines, keywords and features' names. */
export class Sources {
  readonly #features = new Map<string, string>();
  readonly #lines = new Map<string, number>();
  readonly #keywords = new Map<string, string>();

  /** Reads a document once, however many scenarios it has. */
  static of(document: GherkinDocument): Sources {
    const sources = known.get(document) ?? new Sources();
    if (!known.has(document)) sources.add(document);
    known.set(document, sources);
    return sources;
  }

  add({ uri = '', feature }: GherkinDocument): void {
    this.#features.set(uri, feature?.name ?? '');
    for (const child of feature?.children ?? []) this.#addChild(child);
  }

  place(pickle: Pickle): { id: string; uri: string; line: number; feature: string } {
    const uri = pickle.uri.replaceAll('\\', '/');
    const line = this.#lines.get(pickle.astNodeIds.at(-1) ?? '') ?? 0;
    return { id: `${uri}:${line}`, uri, line, feature: this.#features.get(pickle.uri) ?? '' };
  }

  keyword(astNodeId = ''): string {
    return this.#keywords.get(astNodeId) ?? '';
  }

  /** Undefined for a Background's step. */
  ownLine(astNodeId = ''): number | undefined {
    return this.#lines.get(astNodeId);
  }

  #addChild({ rule, background, scenario }: FeatureChild & RuleChild): void {
    for (const child of rule?.children ?? []) this.#addChild(child);
    for (const { id, keyword } of (background ?? scenario)?.steps ?? []) this.#keywords.set(id, keyword);
    if (!scenario) return;
    const rows = scenario.examples.flatMap(({ tableBody }) => tableBody);
    for (const { id, location } of [scenario, ...scenario.steps, ...rows]) this.#lines.set(id, location.line);
  }
}
