// An operator's views, in the order of their keys.
import { firms } from "./firms.js";
import { health } from "./health.js";
import { history } from "./history.js";
import { markets } from "./markets.js";
import { reviews } from "./reviews.js";

export const operatorViews = [markets, firms, reviews, health, history];
