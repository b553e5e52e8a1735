import { type GrpcStatus, readStatus } from '../../grpc/status.ts';

/** Thrown by a mock's handler, to end the call with this status. */
export class GrpcError extends Error {
  override readonly name = 'GrpcError';
  readonly status: GrpcStatus;
  /** Messages of Google's richer error model, each with its "@type". */
  readonly details: readonly unknown[];

  constructor(status: GrpcStatus, message = '', { details = [] }: { readonly details?: readonly unknown[] } = {}) {
    super(message);
    this.status = readStatus(status);
    this.details = details;
  }
}

/** By name, since a handlers module that is compiled to CommonJS may get a second copy of the class. */
export function isGrpcError(error: unknown): error is GrpcError {
  return error instanceof Error && error.name === 'GrpcError' && 'status' in error;
}
