// The viewer on its own.

export default {
  render({ model, el }) {
    const link = connect(model, el);
    const viewer = new Viewer(model, link);
    const [above, below] = [h(""), h("")];
    link.root.append(h(".result", {}, above, viewer.el), below);
    const show = () => {
      const verdict = model.get("_verdict");
      patch(above, verdict ? [headline(verdict), verdict.error && refusal(verdict)] : [h("p.muted", {}, "No result yet.")]);
      patch(below, verdict ? [remarks(verdict), fidelity(verdict)] : []);
    };
    link.on("change:_verdict", show);
    show();
    return () => (viewer.close(), link.close());
  },
};
