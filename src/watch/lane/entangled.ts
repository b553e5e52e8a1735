import { isContainer } from '../../config/container-keys.ts';
import type { Member } from '../../resource/registry.ts';
import type { Service } from '../../services/service.ts';
import { reach } from '../reach.ts';

/**
 * Whose start-up has to be repeated along with that of `changed`: all that it can reach or be reached by, at any remove,
 * since any of them may hold what the old code did as it started. Nothing passes through those that are `inert`.
 */
export function entangledWith(
  changed: readonly Member[],
  members: readonly Member[],
  isInert: (member: Member) => boolean,
): Set<Member> {
  return reach(changed, (member) =>
    isInert(member) && !changed.includes(member)
      ? []
      : members.filter((other) => canReach(member, other) || canReach(other, member)),
  );
}

function canReach({ declaration, resource }: Member, target: Member): boolean {
  // Nothing tells what the user's own resources are built on.
  if (declaration.section === 'resources') return true;
  if (declaration.section !== 'services') return false;
  const { options, plan } = resource as Service;
  const named = [...(options.depends_on ?? []), ...plan.references.map((reference) => reference.resource)];
  // Containers know each other by name.
  const sharesNetwork = isContainer(declaration.raw) && isContainer(target.declaration.raw);
  return named.includes(target.declaration.name) || sharesNetwork || hasFixedAddress(target);
}

function hasFixedAddress({ declaration: { raw, section }, resource }: Member): boolean {
  if (raw.url !== undefined || raw.port !== undefined) return true;
  const ports = section === 'services' ? (resource as Service).options.ports : undefined;
  return ports?.some(({ target, published }) => (isContainer(raw) ? published : target)) ?? false;
}
