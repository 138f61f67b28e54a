import type { ChildProcess } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import type { RuleLine, RulePreview } from '#app/contract/rules/rules';
import { startScript as start, stopScript } from '#native/scripts';
import { explain } from '../../base/files/system-errors';
import { printable } from '../../dimse/ending';
import type { Library } from '../../library/library';
import type { Call } from '../../network/listener';
import { note } from './record';

const MAX_SCRIPTS_AT_ONCE = 64;
const MAX_OUTPUT = 500;
const MAX_UIDS_PASSED = 200;

export interface Ended {
  ending: string;
  studyUids: readonly string[];
}

function variablesOf({ callingAeTitle, calledAeTitle, host }: Call, ended?: Ended): Record<string, string> {
  return {
    VIEWBOX_EVENT: ended ? 'end' : 'start',
    VIEWBOX_CALLING_TITLE: printable(callingAeTitle),
    VIEWBOX_CALLED_TITLE: printable(calledAeTitle),
    VIEWBOX_ADDRESS: host,
    ...(ended && {
      VIEWBOX_OUTCOME: ended.ending,
      VIEWBOX_STUDY_UIDS: ended.studyUids
        .filter((uid) => /^[\d.]+$/.test(uid))
        .slice(0, MAX_UIDS_PASSED)
        .join(' '),
    }),
  };
}

/** Runs the administrator's programs at the start and end of associations. No association waits for one. */
export class Scripts {
  private readonly running = new Map<ChildProcess, Promise<void>>();

  constructor(private readonly library: Library) {}

  run(call: Call, ended?: Ended): void {
    const { startScript, endScript, scriptSeconds } = this.library.settings().rules;
    const program = ended ? endScript : startScript;
    if (!program) return;
    const subject = `${printable(call.callingAeTitle)} at ${call.host}`;
    const report = (message: string, failed = true): void =>
      note(this.library, 'scripts', {
        rule: ended ? 'End' : 'Start',
        subject,
        message: `${program} ${message}`.trim(),
        failed,
      });
    if (this.running.size >= MAX_SCRIPTS_AT_ONCE)
      return report(`was not run: ${MAX_SCRIPTS_AT_ONCE} scripts are still running.`);
    let child: ChildProcess;
    try {
      child = start(program, variablesOf(call, ended));
    } catch (error) {
      return report(`could not be run. ${explain(error)}`);
    }
    let [output, fault] = ['', ''];
    const timer = setTimeout(() => {
      fault = `was stopped after ${scriptSeconds} s.`;
      stopScript(child);
      child.stderr?.destroy();
    }, scriptSeconds * 1000);
    child.stderr?.on('data', (chunk: Buffer) => (output = (output + chunk.toString()).slice(-MAX_OUTPUT)));
    child.on('error', (error) => (fault = `could not be run. ${explain(error)}`));
    const closed = new Promise<void>((resolve) =>
      child.on('close', (status, signal) => {
        clearTimeout(timer);
        this.running.delete(child);
        if (!fault && status === 0) report('ran.', false);
        else
          report(
            `${fault || `ended with ${signal ?? `status ${status}`}.`} ${output.replace(/\p{Cc}+/gu, ' ')}`,
          );
        resolve();
      }),
    );
    this.running.set(child, closed);
  }

  preview(): RulePreview {
    const { startScript, endScript, scriptSeconds } = this.library.settings().rules;
    const call = {
      callingAeTitle: 'SCANNER',
      calledAeTitle: this.library.settings().station.aeTitle,
      host: '192.0.2.7',
    };
    const lineFor = (rule: string, program: string, ended?: Ended): RuleLine[] => {
      if (!program) return [];
      try {
        accessSync(program, constants.X_OK);
      } catch (error) {
        return [{ rule, subject: program, message: `It cannot be run. ${explain(error)}`, failed: true }];
      }
      const message = Object.entries(variablesOf(call, ended))
        .map((pair) => pair.join('='))
        .join('\n');
      return [{ rule, subject: program, message, failed: false }];
    };
    return {
      summary: `What each program would be given for a sample association. It has ${scriptSeconds} s.`,
      lines: [
        ...lineFor('Start', startScript),
        ...lineFor('End', endScript, { ending: 'released', studyUids: ['2.25.1'] }),
      ],
    };
  }

  /** Gives those that are running a moment to end. */
  async close(): Promise<void> {
    const timer = setTimeout(() => {
      for (const child of this.running.keys()) {
        stopScript(child);
        child.stderr?.destroy();
      }
    }, 2000);
    await Promise.all(this.running.values());
    clearTimeout(timer);
  }
}
