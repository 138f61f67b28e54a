import { Component, type ReactNode } from 'react';
import { messageOf } from '#app/base/errors';
import { Banner } from './Banner';
import { Button } from './Button';

/** Keeps a fault in one screen from blanking the whole window. */
export class Boundary extends Component<{ children: ReactNode }, { failure?: string }> {
  override state: { failure?: string } = {};

  static getDerivedStateFromError(error: unknown): { failure: string } {
    return { failure: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.failure === undefined) return this.props.children;
    const retry = <Button onClick={() => this.setState({ failure: undefined })}>Try again</Button>;
    return (
      <Banner tone="error" actions={retry}>
        This screen could not be shown. {this.state.failure}
      </Banner>
    );
  }
}
