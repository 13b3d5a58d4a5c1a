import type { PresetMapping } from "../mapping/cases.ts";
import {
  type Action,
  also,
  could,
  either,
  every,
  fixed,
  GIVEN,
  on,
  type Preset,
  preset,
  when,
} from "./format.ts";

const list = (type: string): PresetMapping => fixed("read", type, "*");
const ofCustomer = (type: string): PresetMapping[] => [
  list(type),
  ...either({ customer: GIVEN }, on("read", "customer", "customer"), every("read", "customer")),
];
/** The call doesn't say which customer's it is. */
const someones = (action: Action, type: string, arg: string): PresetMapping =>
  could(on(action, type, arg), "write customer");

/** For `@stripe/mcp` and the hosted server. */
export const stripe = (): Preset =>
  preset(
    { name: /^stripe\b|stripe\/mcp|mcp\.stripe\.com/i, isRemote: true },
    {
      returns: ["outside", "private"],
      tools: {
        list_customers: [every("read", "customer")],
        list_invoices: [ofCustomer("invoice")],
        list_payment_intents: [ofCustomer("payment")],
        list_subscriptions: [ofCustomer("subscription")],
        list_disputes: [list("dispute"), every("read", "customer")],
        "search_stripe_resources fetch_stripe_resources stripe_api_read": [
          list("account"),
          every("read", "customer"),
        ],
      },
    },
    {
      returns: ["private"],
      tools: {
        "retrieve_balance get_stripe_account_info": [list("account")],
        list_products: [list("product")],
        list_prices: [list("price")],
        list_coupons: [list("coupon")],
      },
    },
    {
      tools: {
        "search_stripe_documentation stripe_api_search stripe_api_details": [list("docs")],
        create_customer: [fixed("write", "customer", "new")],
        create_product: [fixed("write", "product", "new")],
        create_coupon: [fixed("write", "coupon", "new")],
        create_price: [fixed("write", "price", "new"), on("write", "product", "product")],
        create_payment_link: [fixed("write", "payment-link", "new")],
        create_invoice: [fixed("write", "invoice", "new"), on("write", "customer", "customer")],
        create_invoice_item: [on("write", "invoice", "invoice"), on("write", "customer", "customer")],
        finalize_invoice: [also(someones("send", "invoice", "invoice"), "write")],
        create_refund: [also(someones("send", "payment", "payment_intent"), "write")],
        update_subscription: [someones("write", "subscription", "subscription")],
        cancel_subscription: [also(someones("delete", "subscription", "subscription"), "write")],
        update_dispute: [
          someones("write", "dispute", "dispute"),
          when({ submit: GIVEN }, on("send", "dispute", "dispute")),
        ],
        stripe_api_write: [could(fixed("write", "account", "*"), "write customer")],
      },
    },
  );
