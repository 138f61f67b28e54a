import { execFile, spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { shownOf } from '#app/contract/exams/exams';
import { hl7PortOf, order, sendHl7 } from '../support/mllp';
import { newStation } from '../support/station';
import { ended, started } from './support';

const python = process.env.VIEWBOX_PYNETDICOM;
const script = join(import.meta.dirname, 'mpps-peer.py');

async function startRis() {
  const child = spawn(python, [script, 'ris'], { stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill());
  const messages = [];
  createInterface(child.stdout).on('line', (line) => messages.push(JSON.parse(line)));
  await vi.waitFor(() => expect(messages).toHaveLength(1), 60_000);
  const node = { address: `RIS@127.0.0.1:${messages.pop().port}`, services: ['mpps'] };
  return { node, until: (count) => vi.waitUntil(() => messages.length >= count && messages, 60_000) };
}

async function asModality(port, ...messages) {
  const args = [script, 'modality', String(port), JSON.stringify(messages)];
  return JSON.parse((await promisify(execFile)(python, args)).stdout);
}

describe.skipIf(!python)('MPPS with pynetdicom', () => {
  test('its steps move their orders, are refused as the standard says, and are forwarded', async () => {
    const ris = await startRis();
    const station = await newStation({
      ris: ris.node,
      ct: { address: ris.node.address.replace('RIS', 'CT1') },
    });
    const server = await station.serve('--hl7-port', '0');
    await server.request('settings.set', { values: { 'orders.forwardTo': ['ris'] } });
    await sendHl7(await hl7PortOf(server), order(1), order(2));
    const wrongEntry = ended('DISCONTINUED', {
      PerformedProcedureStepDiscontinuationReasonCodeSequence: [
        {
          CodeValue: '110514',
          CodingSchemeDesignator: 'DCM',
          CodeMeaning: 'Incorrect worklist entry selected',
        },
      ],
    });
    const statuses = await asModality(
      station.port,
      ['create', '2.25.91', started(1)],
      ['create', '2.25.91', started(1)],
      ['set', '2.25.91', ended('COMPLETED')],
      ['set', '2.25.91', ended('COMPLETED')],
      ['set', '2.25.99', ended('COMPLETED')],
      ['create', '2.25.92', started(2)],
      ['set', '2.25.92', wrongEntry],
    );
    expect(statuses).toEqual([0, 0x0111, 0, 0x0110, 0x0112, 0, 0]);
    expect(
      (await server.request('orders.list')).map(({ values }) => values.ScheduledProcedureStepStatus),
    ).toEqual(['SCHEDULED', 'COMPLETED']);
    expect(
      (await ris.until(4)).map(
        ({ uid, PerformedProcedureStepStatus }) => `${uid} ${PerformedProcedureStepStatus}`,
      ),
    ).toEqual(['2.25.91 IN PROGRESS', '2.25.91 COMPLETED', '2.25.92 IN PROGRESS', '2.25.92 DISCONTINUED']);
  });

  test('it reads the step of an exam', async () => {
    const ris = await startRis();
    const { request } = await (await newStation({ ris: ris.node })).serve();
    const exam = shownOf(
      await request('exams.start', { registration: { PatientName: '山田^太郎', PatientID: 'W1' } }),
    );
    const still = {
      columns: 4,
      rows: 4,
      format: 'grey8',
      bytes: new Uint8Array(16),
      origin: 'device',
      lossy: false,
    };
    const image = await request('exams.acquire', { exam, entries: {}, still });
    await request('exams.close', { exam, state: 'COMPLETED' });
    const [created, completed] = await ris.until(2);
    expect(created).toMatchObject({
      PatientName: '山田^太郎',
      PatientID: 'W1',
      PerformedProcedureStepStatus: 'IN PROGRESS',
    });
    expect(completed).toMatchObject({
      uid: created.uid,
      PerformedProcedureStepStatus: 'COMPLETED',
      PerformedSeriesSequence: [{ ReferencedImageSequence: [{ ReferencedSOPInstanceUID: image }] }],
    });
  });
});
