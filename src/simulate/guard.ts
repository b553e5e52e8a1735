import type { Config } from '../config/config.ts';
import { isLoopback } from '../network/address.ts';

/** Goes by the configuration alone, so that not even a name is looked up. What a lane starts is its own, wherever it runs. */
export function refuseFarTargets({ declarations }: Config): void {
  for (const declaration of declarations.filter(({ section }) => section === 'services')) {
    for (const key of ['url', 'grpc_url']) {
      const url = String(declaration.raw[key] ?? '');
      // The lane refuses what is no URL.
      const host = URL.canParse(url) ? new URL(url).hostname.replace(/^\[|\]$/g, '') : '';
      if (!host || isLoopback(host)) continue;
      throw declaration.error([key], `leads to ${host}, which is not local. To send traffic there, add --allow-remote`);
    }
  }
}
