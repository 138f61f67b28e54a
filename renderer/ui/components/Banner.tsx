import { CircleAlert, Info, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';

export type Tone = 'info' | 'warning' | 'error';
export const toneIcons: Record<Tone, LucideIcon> = { info: Info, warning: TriangleAlert, error: CircleAlert };

interface Props {
  tone?: Tone;
  /** Buttons at the right end. */
  actions?: ReactNode;
  children: ReactNode;
}

export function Banner({ tone = 'info', actions, children }: Props): ReactElement {
  const Icon = toneIcons[tone];
  return (
    <div className="banner" data-tone={tone} role={tone === 'info' ? 'status' : 'alert'}>
      <Icon aria-hidden />
      <div className="banner-text">{children}</div>
      {actions}
    </div>
  );
}
