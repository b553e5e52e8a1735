import type { Address } from '../network/address.ts';
import type { ReadyCheck } from '../runtimes/readiness/check.ts';
import type { GrpcTarget } from './location.ts';
import type { TlsMaterial } from './tls.ts';

/** By the standard health protocol. An empty `service` asks about the server as a whole. */
export function grpcCheck(
  service: string,
  targetAt: (address: Address) => GrpcTarget | undefined,
  tls: () => TlsMaterial,
): ReadyCheck {
  return ({ address }) => {
    const target = targetAt(address) as GrpcTarget;
    return {
      waitingFor: `gRPC health${service && ` of "${service}"`} at ${target.address} to be SERVING`,
      async attempt(signal) {
        const { checkHealth } = await import('../clients/grpc/health.ts');
        await checkHealth({ ...target, tls: tls() }, service, signal);
      },
    };
  };
}
