// Each load block's prices and supply, month by month.

/** @type {() => void} */
function solutionBlocks() {
  const blocks = DATA.schedule.blocks.map(({ name, share, subsystems }) => ({ name, share: expand(share, MONTHS), rows: expandRows(subsystems) }))
    .filter((block) => block.share.some(Boolean));
  if (blocks.length === 0) return;
  const within = (block, values) => values.map((value, month) => (block.share[month] > 0 ? value : null));
  const meanOf = (block, values) => sum(values.map((value, month) => block.share[month] * value)) / sum(block.share);
  const draw = (area) => {
    const whole = !area.name;
    const rows = (block) => block.rows.filter((row) => whole || row.name === area.name);
    const means = (block) => Object.fromEntries(SUPPLY.map((key) => [key, meanOf(block, total(rows(block), key))]));
    return [
      blockPrices(blocks.map((block) => [block.name, within(block, meanPrices(rows(block)))]), whole && t("mean by demand", "ponderado pela carga")),
      blockStack(blocks.map((block) => ({ name: block.name, ...means(block) })), whole, t("mean over the months", "média do período")),
      ...blocks.map((block) => monthly(blockName(block.name), UNITS.power, supplyStack((key) => within(block, total(rows(block), key)), whole)))];
  };
  const prices = notice("block-prices", "", [t("Mean marginal cost by block", "CMO médio por patamar"), el("span", { class: "note" }, UNITS.price)], table(
    [WORDS.block, t("Hours", "Duração"), ...SUBSYSTEMS.filter((row) => !isTransit(row)).map(areaName)],
    blocks.map((block) => [block.name, percent(mean(block.share), 0), ...block.rows.filter((row) => !isTransit(row)).map((row) => number(meanOf(block, row.marginal_cost), 2))])));
  blockSection([{ name: "" }, ...SUBSYSTEMS], draw, prices);
}
