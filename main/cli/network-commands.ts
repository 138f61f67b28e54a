import { InvalidArgumentError, Option, type Command } from 'commander';
import { addKey, addSearchKey, wholeNumber } from './arguments';
import type { Run } from './invocation';
import type {
  CompareOptions,
  RetrieveOptions,
  RemoveJobsOptions,
  RetryJobsOptions,
  RetryOption,
  SendOptions,
} from './jobs';
import type * as Nodes from './nodes';
import { echo, find, type FindOptions } from './query';
import type { KeyOptions } from './workflow';

const NODE = 'an alias, or AET@HOST:PORT';
const REASON = 'why a job that is owed is waived, for the audit trail';
const RETRY = 'after a passing failure, try again as the node’s settings say';

const jobId = wholeNumber(
  1,
  Number.MAX_SAFE_INTEGER,
  'Give the number of a job, as "viewbox jobs" lists it.',
);
const jobIds = (text: string, ids: number[] = []): number[] => [...ids, jobId(text)];

function addField(text: string, fields: [string, string][] = []): [string, string][] {
  const [, name, value = ''] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write it as field=value, such as retrieveBy=get.');
  return [...fields, [name, value]];
}

function addNodeCommands(program: Command, run: Run): void {
  // Loaded late, because other commands should start without the schemas.
  const load = (): Promise<typeof Nodes> => import('./nodes');
  const nodes = program.command('nodes').description('list, add, change or try the known nodes');
  const withFields = (command: Command): Command =>
    command
      .option('--set <field=value>', 'set a field of the node; repeat it for more', addField)
      .option(
        '--secret-stdin',
        'read a web service’s password, token, client secret or key file from standard input',
      );
  nodes
    .command('list', { isDefault: true })
    .description('list the nodes')
    .action(() => run(async (invocation) => (await load()).listNodes(invocation)));
  withFields(nodes.command('add'))
    .description('add a node')
    .argument('<ALIAS>')
    .argument('<ADDRESS>', 'AET@HOST:PORT, or the URL of a DICOMweb server')
    .action((alias: string, address: string, options: Nodes.NodeOptions) =>
      run(async (invocation) => (await load()).addNode(invocation, alias, address, options)),
    );
  withFields(nodes.command('edit'))
    .description('change a node')
    .argument('<ALIAS>')
    .action((alias: string, options: Nodes.NodeOptions) =>
      run(async (invocation) => (await load()).editNode(invocation, alias, options)),
    );
  nodes
    .command('test')
    .description('try each service of a node, and explain what fails')
    .argument('<NODE>', NODE)
    .action((node: string) => run(async (invocation) => (await load()).testNode(invocation, node)));
  nodes
    .command('remove')
    .description('remove a node')
    .argument('<ALIAS>')
    .action((alias: string) => run(async (invocation) => (await load()).removeNode(invocation, alias)));
}

function addJobCommands(program: Command, run: Run): void {
  const jobs = program.command('jobs').description('list, retry or cancel the jobs in the queue');
  jobs
    .command('list', { isDefault: true })
    .description('list the jobs, newest first')
    .action(() => run(async (invocation) => (await import('./jobs')).listJobs(invocation)));
  jobs
    .command('wait')
    .description('run a job to its end, and report on it')
    .argument('<JOB>', 'its number', jobId)
    .action((id: number) => run(async (invocation) => (await import('./jobs')).follow(invocation, id)));
  jobs
    .command('retry')
    .description('take up what is left of jobs, and wait for them')
    .argument('[JOB...]', 'their numbers', jobIds)
    .option('--failed', 'every job that has failed')
    .option('--node <NAME>', 'with --failed, only those of this node or printer')
    .option('--retry', RETRY)
    .action((ids: number[], options: RetryJobsOptions) =>
      run(async (invocation) => (await import('./jobs')).retryJobs(invocation, ids, options)),
    );
  jobs
    .command('accept')
    .description('send an outside study although its ID or accession number is someone else’s')
    .argument('<JOB>', 'its number', jobId)
    .option('--retry', RETRY)
    .action((id: number, options: RetryOption) =>
      run(async (invocation) => (await import('./jobs')).acceptJob(invocation, id, options)),
    );
  jobs
    .command('cancel')
    .description('stop jobs')
    .argument('<JOB...>', 'their numbers', jobIds)
    .option('--reason <TEXT>', REASON)
    .action((ids: number[], { reason }: { reason?: string }) =>
      run(async (invocation) => (await import('./jobs')).changeJobs(invocation, 'cancel', ids, reason)),
    );
  jobs
    .command('remove')
    .description('forget jobs that have ended')
    .argument('[JOB...]', 'their numbers', jobIds)
    .option('--failed', 'every job that has failed and is not owed')
    .option('--node <NAME>', 'with --failed, only those of this node or printer')
    .option('--reason <TEXT>', REASON)
    .action((ids: number[], options: RemoveJobsOptions) =>
      run(async (invocation) => (await import('./jobs')).removeJobs(invocation, ids, options)),
    );
}

/** The commands that deal with other nodes. */
export function addNetworkCommands(program: Command, run: Run): void {
  addNodeCommands(program, run);

  program
    .command('echo')
    .description('check that a node answers')
    .argument('<NODE>', NODE)
    .action((node: string) => run((invocation) => echo(invocation, node)));

  program
    .command('find')
    .description('search a node')
    .argument('<NODE>', NODE)
    .argument('[WORDS...]', 'as in the search box: a name, date or description, or a list of numbers')
    .addOption(
      new Option('--level <LEVEL>', 'what to list')
        .choices(['patient', 'study', 'series', 'instance'])
        .default('study'),
    )
    .option('-k, --key <Keyword=value>', 'match an attribute, or with no value ask for it', addSearchKey)
    .option('--limit <N>', 'stop after this many matches', wholeNumber(1, 1e9, 'Give a number from 1 up.'))
    .action((node: string, words: string[], options: FindOptions) =>
      run((invocation) => find(invocation, node, words, options)),
    );

  program
    .command('worklist')
    .description('ask a node for its modality worklist')
    .argument('<NODE>', `${NODE}; @orders for this station’s own orders`)
    .option('-k, --key <Keyword=value>', 'match an attribute, or with no value ask for it', addSearchKey)
    .action((node: string, options: KeyOptions) =>
      run(async (invocation) => (await import('./workflow')).worklist(invocation, node, options)),
    );

  program
    .command('report')
    .description('ask a report source for a study’s reports, and keep them with the study')
    .argument('<STUDY_UID>')
    .option('--node <NODE>', 'ask this node, whatever the settings choose')
    .option('-k, --key <Keyword=value>', 'match a return key', addKey)
    .action((uid: string, options: KeyOptions) =>
      run(async (invocation) => (await import('./workflow')).report(invocation, uid, options)),
    );

  program
    .command('retrieve')
    .description('fetch a study from a node into the library')
    .argument('<NODE>', NODE)
    .argument('<STUDY_UID>')
    .option('--get', 'use C-GET, whatever is set for the node')
    .addOption(new Option('--move', 'use C-MOVE, whatever is set for the node').conflicts('get'))
    .option('--series <UID>', 'only this series')
    .option('--instance <UID>', 'only this object of the series')
    .addOption(new Option('--to <AET>', 'have the node send it to another station').conflicts('get'))
    .option('--retry', RETRY)
    .action((node: string, uid: string, options: RetrieveOptions) =>
      run(async (invocation) => (await import('./jobs')).retrieve(invocation, node, uid, options)),
    );

  program
    .command('compare')
    .description('fetch a node’s copy of a study back, and compare it with the library’s')
    .argument('<NODE>', NODE)
    .argument('<STUDY_UID>')
    .option('--clear', 'do not compare, but state that the study is right on the node')
    .option('--retry', RETRY)
    .action((node: string, uid: string, options: CompareOptions) =>
      run(async (invocation) => (await import('./jobs')).compare(invocation, node, uid, options)),
    );

  program
    .command('send')
    .description('send objects to a node')
    .argument('<NODE>', NODE)
    .argument('<WHAT...>', 'files, folders, ZIPs, or study, series or instance UIDs in the library')
    .option('--commit', 'ask for storage commitment, and wait for the report')
    .option('--deidentify <PROFILE>', 'send de-identified copies; the stock profile is "basic"')
    .option('--no-commit', 'do not ask, whatever is set for the node')
    .option('--retry', RETRY)
    .action((node: string, what: string[], options: SendOptions) =>
      run(async (invocation) => (await import('./jobs')).send(invocation, node, what, options)),
    );

  addJobCommands(program, run);
}
