const TIMESTAMP =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:\.(\d+))?)?)? ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?)?$/i;

/**
 * One spelling for each instant: "2024-01-31T09:30:00.25Z", with every digit of the fraction. A time without a zone
 * counts as UTC. Undefined for any other text.
 */
export function canonicalTimestamp(text: string): string | undefined {
  const [, day, minute = '00:00', second = ':00', fraction = '', sign, hours = 0, minutes = 0] =
    TIMESTAMP.exec(text) ?? [];
  const local = new Date(`${day}T${minute}${second}Z`);
  // Date would turn 30 February into March.
  if (!day || Number.isNaN(local.getTime()) || !local.toISOString().startsWith(day)) return undefined;
  const offset = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  const digits = fraction.replace(/0+$/, '');
  return `${new Date(local.getTime() - offset).toISOString().slice(0, -5)}${digits && `.${digits}`}Z`;
}
