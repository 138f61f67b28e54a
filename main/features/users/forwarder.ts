import { hostname } from 'node:os';
import { explain } from '../../base/files/system-errors';
import type { Core } from '../../core/core';
import { describeTlsFault } from '../../network/nodes/tls';
import { syslogFrame } from './audit-message';
import { deliver } from './collector';

const BATCH = 500;
const LOOK_MS = 2000;
const RETRY_MS = 15_000;

/** Sends the audit trail to its collector, in order, from where it last got to. */
export class Forwarder {
  fault = '';
  private listeners = 0;
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  private readonly stopping = new AbortController();

  constructor(private readonly core: Pick<Core, 'library' | 'audit' | 'notify' | 'statusChanged'>) {}

  /** A command that is over in a moment would only break off its batch, so this runs while the station listens. */
  runUntil(until: AbortSignal): void {
    if (until.aborted) return;
    this.listeners++;
    until.addEventListener('abort', () => this.listeners--);
    this.wake();
  }

  wake(): void {
    clearTimeout(this.timer);
    if (this.running || this.stopping.signal.aborted) return;
    if (this.listeners === 0 || !this.core.library.settings().audit.enabled) return this.setFault('');
    const { audit } = this.core.library.settings();
    this.running = this.sendAll().then(() => {
      this.running = undefined;
      const isUnchanged = audit === this.core.library.settings().audit;
      this.timer = setTimeout(() => this.wake(), !isUnchanged ? 0 : this.fault ? RETRY_MS : LOOK_MS).unref();
    });
  }

  private async sendAll(): Promise<void> {
    const { library, audit } = this.core;
    const { signal } = this.stopping;
    try {
      for (let settings = library.settings(); settings.audit.enabled; settings = library.settings()) {
        const entries = audit.unforwarded(BATCH);
        if (entries.length === 0) return;
        const source = { aeTitle: settings.station.aeTitle, hostName: hostname() };
        await deliver(settings, Buffer.concat(entries.map((entry) => syslogFrame(entry, source))), signal);
        audit.noteForwarded(entries.at(-1)!.id);
        this.setFault('');
      }
    } catch (error) {
      if (!signal.aborted) this.setFault(describeTlsFault(error) ?? explain(error));
    }
  }

  private setFault(fault: string): void {
    if (fault === this.fault) return;
    if (!this.fault)
      this.core.notify('Audit trail', `It is not reaching its collector, and waits here. ${fault}`);
    this.fault = fault;
    this.core.statusChanged();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    clearTimeout(this.timer);
  }
}
