import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';

/** In the order of their codes. */
const STATUSES = [
  'OK',
  'CANCELLED',
  'UNKNOWN',
  'INVALID_ARGUMENT',
  'DEADLINE_EXCEEDED',
  'NOT_FOUND',
  'ALREADY_EXISTS',
  'PERMISSION_DENIED',
  'RESOURCE_EXHAUSTED',
  'FAILED_PRECONDITION',
  'ABORTED',
  'OUT_OF_RANGE',
  'UNIMPLEMENTED',
  'INTERNAL',
  'UNAVAILABLE',
  'DATA_LOSS',
  'UNAUTHENTICATED',
] as const;

export type GrpcStatus = (typeof STATUSES)[number];

/** The trailer that holds a google.rpc.Status, and in it the status details. */
export const DETAILS_TRAILER = 'grpc-status-details-bin';

/** From a name or a code, as a user wrote it. */
export function readStatus(written: string | number): GrpcStatus {
  const status = STATUSES.find((name, code) => name === written || String(code) === String(written));
  if (status) return status;
  throw new ColdframeError(`"${written}" is no gRPC status. ${suggest(String(written), STATUSES)}`);
}

export function statusOfCode(code: number): GrpcStatus {
  return STATUSES[code] ?? 'UNKNOWN';
}

export function codeOfStatus(status: GrpcStatus): number {
  return STATUSES.indexOf(status);
}
