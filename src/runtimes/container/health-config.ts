import type { HealthConfig } from 'dockerode';
import type { ContainerOptions } from '../../config/container-keys.ts';

/** The `healthcheck` key as the engine takes it. */
export function healthConfig({ healthcheck }: ContainerOptions): HealthConfig | undefined {
  if (!healthcheck) return undefined;
  const nanoseconds = (milliseconds = 0): number => Math.round(milliseconds * 1e6);
  return {
    Test: healthcheck.disable ? ['NONE'] : healthcheck.test,
    Interval: nanoseconds(healthcheck.interval),
    Timeout: nanoseconds(healthcheck.timeout),
    StartPeriod: nanoseconds(healthcheck.start_period),
    Retries: healthcheck.retries,
  };
}
