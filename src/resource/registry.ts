import type { Declaration, Section } from '../config/config.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import type { Link } from '../faults/link.ts';
import type { Resource } from './resource.ts';
import { NOUNS } from './title.ts';
import { notRunnable, UnavailableError } from './unavailable.ts';

export interface Member<R extends Resource = Resource> {
  readonly declaration: Declaration;
  /** Its `type` key, or "service". */
  readonly type: string;
  readonly isDefault: boolean;
  readonly resource: R;
  /** Set by `faults: true`. */
  readonly link: Link | undefined;
}

export interface Wanted {
  /** Undefined leaves the choice to the registry. */
  readonly name: string | undefined;
  readonly section?: Section;
  /** What is wanted, in words: "HTTP mock". Default: the section's noun. */
  readonly noun?: string;
  /** Only these can serve. */
  readonly fits?: (member: Member) => boolean;
  /** Narrows the choice where no name is given, if any is left. */
  readonly prefers?: (member: Member) => boolean;
}

/** A lane's resources by name. */
export class Registry {
  #members = new Map<string, Member>();
  readonly #outside: string | undefined;

  /** With `outside`, services can be called and nothing more. It completes "Not runnable in …". */
  constructor(outside?: string) {
    this.#outside = outside;
  }

  /** The same resources, for someone who may only call the services. */
  seenFrom(outside: string): Registry {
    const view = new Registry(outside);
    view.#members = this.#members;
    return view;
  }

  /** For whatever takes more than calling a service. `need` completes "it needs …". */
  requireOwnLane(need: string): void {
    if (this.#outside) throw new UnavailableError(notRunnable(this.#outside, need));
  }

  add(member: Member): void {
    this.#members.set(member.declaration.name, member);
  }

  /** In the order written. */
  list(...sections: Section[]): Member[] {
    return [...this.#members.values()].filter(
      ({ declaration }) => sections.length === 0 || sections.includes(declaration.section),
    );
  }

  /** The one that is named; or else the only one that fits; or else the one marked `default: true`. */
  pick<R extends Resource>(wanted: Wanted): Member<R> {
    if (this.#outside && wanted.section !== 'services') this.#refuse(wanted);
    const member = this.find<R>(wanted);
    if (member.resource.unavailable) throw new UnavailableError(member.resource.unavailable);
    return member;
  }

  /** As `pick`, whether or not it is available. */
  find<R extends Resource>(wanted: Wanted): Member<R> {
    const { name, section, fits = () => true } = wanted;
    const noun = wanted.noun ?? NOUNS[section ?? 'resources'];
    const fitting = this.list(...(section ? [section] : [])).filter(fits);
    return (name === undefined ? choose(fitting, noun, wanted) : this.#named(name, fitting, noun)) as Member<R>;
  }

  /** A misspelt name is still an error, and no reason to skip. */
  #refuse({ name, section, noun = NOUNS[section ?? 'resources'] }: Wanted): void {
    const found = name === undefined ? undefined : this.find({ name, section, noun }).declaration.section;
    if (found !== 'services') this.requireOwnLane(found ? `the ${NOUNS[found]} "${name}"` : `the ${noun}`);
  }

  #named(name: string, fitting: readonly Member[], noun: string): Member {
    const member = this.#members.get(name);
    if (member && fitting.includes(member)) return member;
    const actual =
      member && `${member.type === 'service' ? '' : `${member.type} `}${NOUNS[member.declaration.section]}`;
    const problem = member
      ? `"${name}" is the ${actual} at ${member.declaration.place()}, and no ${noun}.`
      : `There is no ${noun} named "${name}".`;
    throw new ColdframeError(
      `${problem} ${suggest(
        name,
        fitting.map(({ declaration }) => declaration.name),
      )}`,
    );
  }
}

function choose(fitting: readonly Member[], noun: string, { prefers }: Wanted): Member {
  const preferred = prefers ? fitting.filter(prefers) : [];
  const candidates = preferred.length > 0 ? preferred : fitting;
  const defaults = candidates.filter(({ isDefault }) => isDefault);
  const [only, another] = defaults.length > 0 ? defaults : candidates;
  if (!only) throw new ColdframeError(`The configuration has no ${noun}.`);
  if (!another) return only;
  const names = candidates.map(({ declaration }) => `"${declaration.name}"`).join(', ');
  throw new ColdframeError(
    `More than one ${noun} fits: ${names}. Add \`on "${only.declaration.name}"\` to the step, or "default: true" to exactly one of them.`,
  );
}
