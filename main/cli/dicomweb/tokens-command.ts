import type { Command } from 'commander';
import type { Run } from '../invocation';

const load = (): Promise<typeof import('./tokens')> => import('./tokens');

export function addTokensCommand(program: Command, run: Run): void {
  const tokens = program
    .command('tokens')
    .description('manage the tokens by which programs sign in to DICOMweb');
  tokens
    .command('list', { isDefault: true })
    .description('list the tokens')
    .action(() => run(async (invocation) => (await load()).listTokens(invocation)));
  tokens
    .command('add')
    .description('make a token, and print it this once')
    .argument('<NAME>', 'what it is for, such as OHIF')
    .requiredOption('--for <USER>', 'the user whose role it has')
    .action((name: string, options: { for: string }) =>
      run(async (invocation) => (await load()).addToken(invocation, { name, user: options.for })),
    );
  tokens
    .command('revoke')
    .description('end a token at once')
    .argument('<NAME>')
    .action((name: string) => run(async (invocation) => (await load()).revokeToken(invocation, name)));
}
