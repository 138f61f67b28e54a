import { Mutex } from 'async-mutex';
import { messageOf } from '#app/base/errors';
import type { Settings } from '#app/contract/settings';
import type { Hl7Status } from '#app/contract/station';
import { serverTls, type TlsMode } from '../../network/secure';
import type { MllpOptions, MllpServer } from './hl7/server';

const RETRY_MS = 5000;
const OFF: Hl7Status = { host: '', port: 0, error: '' };

export interface PortContext extends Pick<MllpOptions, 'answer' | 'notify'> {
  wanted(): { host: string; port: number; mode: TlsMode } | undefined;
  settings(): Settings;
  changed(): void;
}

/** Keeps the HL7 port open or shut, as it is wanted. One that is in use is tried until it is free. */
export class Hl7Port {
  status = OFF;
  private open: { key: string; server: MllpServer } | undefined;
  private readonly changes = new Mutex();
  private retry: NodeJS.Timeout | undefined;

  constructor(private readonly context: PortContext) {}

  reconcile(): Promise<void> {
    return this.changes.runExclusive(async () => {
      clearTimeout(this.retry);
      const wanted = this.context.wanted();
      const key = JSON.stringify(wanted ?? null);
      if (this.open?.key === key) return;
      this.open?.server.close();
      this.open = undefined;
      const before = JSON.stringify(this.status);
      this.status = OFF;
      try {
        if (wanted) {
          const { listenMllp } = await import('./hl7/server');
          const { mode } = wanted;
          const tls = mode === 'off' ? undefined : () => serverTls(this.context.settings(), mode);
          const server = await listenMllp({ ...this.context, ...wanted, tls });
          this.open = { key, server };
          this.status = { host: wanted.host, port: server.port, error: '' };
        }
      } catch (error) {
        this.status = { ...OFF, error: `HL7 is not running. ${messageOf(error)}` };
        this.retry = setTimeout(() => void this.reconcile(), RETRY_MS).unref();
      }
      if (JSON.stringify(this.status) !== before) this.context.changed();
    });
  }
}
