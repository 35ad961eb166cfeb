// An operator's views, in the order of their keys.
import { activity } from "./activity.js";
import { firms } from "./firms.js";
import { health } from "./health.js";
import { history } from "./history.js";
import { importing } from "./import.js";
import { limits } from "./limits.js";
import { markets } from "./markets.js";
import { prices } from "./prices.js";
import { reviews } from "./reviews.js";
import "./sources.js";

export const operatorViews = [markets, firms, reviews, health, history, activity, limits, prices, importing];
