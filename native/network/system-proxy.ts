import { execFile } from 'node:child_process';
import { BlockList, isIPv4 } from 'node:net';
import { matchesGlob } from 'node:path/posix';
import { promisify } from 'node:util';
import { getProxyForUrl } from 'proxy-from-env';

// The command line has no Chromium to ask, so Windows and macOS are asked through their own programs.
// Untried on either: written from Microsoft's and Apple's documentation.

const REMEMBERED_MS = 300_000;
const answers = new Map<string, { until: number; proxy: Promise<string> }>();

async function outputOf(program: string, args: string[], env: Record<string, string> = {}): Promise<string> {
  const options = { env: { ...process.env, ...env }, windowsHide: true, timeout: 20_000 };
  return (await promisify(execFile)(program, args, options)).stdout.trim();
}

/** Windows applies its own exceptions and set-up script. */
function askWindows(url: URL): Promise<string> {
  const script =
    '$url = [Uri]$env:VIEWBOX_URL; $system = [Net.WebRequest]::GetSystemWebProxy(); if (-not $system.IsBypassed($url)) { $system.GetProxy($url).AbsoluteUri }';
  const args = ['-NoProfile', '-NonInteractive', '-Command', script];
  return outputOf('powershell.exe', args, { VIEWBOX_URL: url.origin });
}

/** An exception is a pattern such as `*.local`, or a network such as `169.254/16`. */
function isExcepted(host: string, exception: string): boolean {
  const [, start, bits] = /^([\d.]+)\/(\d+)$/.exec(exception) ?? [];
  if (!start) return matchesGlob(host, exception.toLowerCase());
  const network = new BlockList();
  network.addSubnet(`${start}.0.0.0`.split('.', 4).join('.'), Number(bits));
  return isIPv4(host) && network.check(host);
}

async function askMac({ protocol, hostname }: URL): Promise<string> {
  const settings = await outputOf('scutil', ['--proxy']);
  const value = (key: string): string => new RegExp(`^ {2}${key} : (.*)`, 'm').exec(settings)?.[1] ?? '';
  const exceptions =
    /^ {2}ExceptionsList : <array> \{([^}]*)/m.exec(settings)?.[1]?.match(/(?<= : )\S+/g) ?? [];
  const kind = protocol === 'https:' ? 'HTTPS' : 'HTTP';
  const isDirect =
    value(`${kind}Enable`) !== '1' ||
    (value('ExcludeSimpleHostnames') === '1' && !hostname.includes('.')) ||
    exceptions.some((exception) => isExcepted(hostname, exception));
  return isDirect ? '' : `http://${value(`${kind}Proxy`)}:${value(`${kind}Port`)}`;
}

/** The address of the system's proxy for a URL, or empty. The usual variables come before the desktop's settings. */
export async function systemProxy(url: URL): Promise<string> {
  const ask = process.platform === 'win32' ? askWindows : process.platform === 'darwin' ? askMac : undefined;
  if (!ask || Object.keys(process.env).some((name) => /^(https?|all)_proxy$/i.test(name)))
    return getProxyForUrl(url.href);
  let answer = answers.get(url.origin);
  if (!answer || answer.until < performance.now()) {
    // Where policy forbids PowerShell, a node that needs a proxy must name it.
    answer = { until: performance.now() + REMEMBERED_MS, proxy: ask(url).catch(() => '') };
    answers.set(url.origin, answer);
  }
  return answer.proxy;
}
