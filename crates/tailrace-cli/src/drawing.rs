//! The arguments of commands that draw inflows. Their defaults differ, so each command gives its own.

use tailrace::Risk;

/// How inflows are drawn.
#[derive(clap::Args)]
#[command(next_help_heading = "Drawing inflows")]
pub struct DrawingArgs {
    /// How many scenarios [default: 128 for plan, 1000 for inflows, 32 for the stochastic policy]
    #[arg(long, value_name = "N")]
    pub scenarios: Option<usize>,
    /// The same seed draws the same scenarios [default: 0]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    /// The aversion to risk as two shares, like 0.15,0.4, or `neutral` [default: the case's; neutral for inflows and --synthetic]
    #[arg(long, value_name = "ALPHA,LAMBDA", value_parser = risk, allow_hyphen_values = true)]
    pub risk: Option<Risk>,
    /// The lags of the inflow model; 0 makes the months independent [default: 2]
    #[arg(long, value_name = "P")]
    pub order: Option<usize>,
    /// The outcomes of each month's noise; 0 is continuous [default: 20; 0 for inflows and --synthetic]
    #[arg(long, value_name = "K")]
    pub openings: Option<usize>,
    /// Start from the monthly means, not from the recent inflows
    #[arg(long)]
    pub no_trend: bool,
}

fn risk(text: &str) -> Result<Risk, String> {
    if text.eq_ignore_ascii_case("neutral") {
        return Ok(Risk::NEUTRAL);
    }
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let pair = text.split_once(',').and_then(|(alpha, lambda)| number(alpha).zip(number(lambda)));
    let (alpha, lambda) =
        pair.ok_or("expected `neutral`, or two shares with decimal points, like 0.15,0.4")?;
    let risk = Risk { alpha, lambda };
    risk.fault().map_or(Ok(risk), Err)
}

/// "neutral", or the two shares.
pub fn risk_in_words(risk: Option<Risk>) -> String {
    match risk.filter(|risk| !risk.is_neutral()) {
        Some(Risk { alpha, lambda }) => format!("CVaR with alpha {alpha} and lambda {lambda}"),
        None => "neutral".to_owned(),
    }
}
