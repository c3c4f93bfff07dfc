## How numbers and dates are written

language = English
thousands-separator = { "," }
decimal-mark = { "." }
csv-delimiter = { "," }
money = €{ $amount }
percent = { $share }%
thousands = { $number }k
millions = { $number }M
months = Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec
date = { $day } { $month } { $year }
week = W{ $week } { $year }
quarter = Q{ $quarter } { $year }

## The frame

site = Goteo in figures
skip = Skip to the content
nav-overview = Overview
nav-ask = Ask
languages = Languages
open-whole = Open the whole page
license = Licence of the data: { $license }
privacy-note = No figure here names a donor.
translation-note = The translations of these pages are model-made.
on-goteo = See it on Goteo
video = Watch the video
share = Put this on your site
share-iframe = This page, with its filters
share-badge = The badge, as HTML
share-markdown = The badge, as Markdown
copy = Copy
copied = Copied
api-request = The request to the API
download = Download CSV
as-table = As a table

## When there is nothing to show

empty = There is nothing to show here yet.
empty-filtered = Nothing matches these filters.
view-off = This server has switched off the data for this view.
view-failed = This view could not be shown.
amounts-withheld = Its amounts are not published.
error-request = That address has a mistake
error-request-about = Mend the filter named below, or start again without filters.
error-key = These pages need an API key
error-key-about = Sign in with your Goteo user name, and with your API key as the password.
get-key = Any Goteo account can make a key in its dashboard.
sign-in = Sign in
error-missing = There is no such page
error-missing-about = The address may be mistyped, or what it names may not be public.
error-allowance = Too many requests
error-allowance-about = Your allowance is spent for now. It comes back in a few minutes.
error-server = The data cannot be reached just now
error-server-about = This usually passes within seconds.
try-again = Try again

## Filters and dimensions

filters = Filters
apply = Apply filters
clear = Clear the filters
remove = Remove this filter
district-note = This area is smaller than the districts around it, which have a radius of { $radius } km. Donors, and projects at their owner's home, count at the centre of their district. So the area gets all of a district or none, and a 0 does not mean that nobody is there.
area-note = Figures by area are approximate, more so for a town than for a province. Donors, and projects at their owner's home, count where most people of their district are.
any = Any
unknown = None or unknown
by-from_date = From
by-to_date = To
by-project = Project
by-node = Channel
by-call = Call
by-matcher = Matching fund
by-category = Category
by-social_commitment = Social commitment
by-sdg = Goal (SDG)
by-footprint = Footprint
by-location = Circle
by-bbox = Box
by-country = Country
by-region = Region
by-city = Town
by-district = District
by-area = Own area
by-project_area = Project's area
by-project_location = Project's circle
by-project_bbox = Project's box
by-project_country = Project's country
by-license = Licence
by-origin = Local or outside
by-loc_status = Location
by-day = Day
by-week = Week
by-month = Month
by-quarter = Quarter
by-year = Year
by-status = State
by-type = Origin
by-method = Way of paying
by-amount-band = Size
by-campaign-type = Kind of campaign
value-in_campaign = In campaign
value-funded = Funded
value-fulfilled = Fulfilled
value-unfunded = Not funded
value-pending = Pending
value-charged = Charged
value-paid = Paid to the project
value-returned = Given back
value-pool-returned = Back in the wallet
value-payment = Payment
value-drop = From a call
value-pool = From a wallet
value-tpv = Card
value-stripe = Stripe
value-paypal = PayPal
value-cash = Cash
value-campaign = Campaign
value-permanent = Permanent campaign
value-local = From the project's area
value-outside = From outside
value-unknown = Place not known

## Measures

subject-invests = Donations
subject-projects = Projects
invests-invests = Donations
invests-invests-about = Pending, charged, paid or given back.
invests-pledged = Pledged
invests-pledged-about = All donations, with wallet money counted once.
invests-amount = Amount
invests-amount-about = All donations, those paid from a wallet included.
invests-refunded = Given back
invests-refunded-about = Donations that went back to their donors.
invests-matchfund-amount = From calls
invests-matchfund-amount-about = What matchfunding calls have added.
invests-donors = Donors
invests-donors-about = An anonymous donor counts once for each project, so this is more than the number of people.
invests-projects = Projects
invests-projects-about = Published projects that were given to.
invests-average-amount = Mean donation
invests-average-amount-about = The amount, over the number of donations.
invests-median-amount = Median donation
invests-median-amount-about = Half of all donations are no larger.
projects-projects = Projects
projects-projects-about = Published, by the day of their publication.
projects-amount = Collected
projects-amount-about = What the projects have collected in all.
projects-minimum = Minimum
projects-minimum-about = The least that the projects need in all.
projects-successful = Successful
projects-successful-about = Those that passed their first round.
projects-failed = Not funded
projects-failed-about = Those that closed without their minimum.
projects-percentage-successful = Success rate
projects-percentage-successful-about = Passed their first round, among those that passed or failed.
projects-average-amount = Mean collected
projects-average-amount-about = What was collected, over the number of projects.
projects-median-amount = Median collected
projects-median-amount-about = Half of the projects collected no more.

## The overview

overview = What the crowd has funded
overview-about = Open data on civic crowdfunding. Filter it, download it, or put it on your own site.
see-project = This project has a page of its own, with its progress and its rounds.
headline = At a glance
over-time = Money over time
over-time-about = Euros pledged, by the day of each donation.
categories = Categories
categories-about = Pledged to the projects of each. A project can be in several.
goals = Sustainable Development Goals
goals-about = Pledged to the projects of each. A project can serve several.
channels = Channels
channels-about = Pledged to the projects of each.
calls = Matchfunding calls
calls-about = Pledged through each, with its own money.
matchers = Matching funds
matchers-about = Pledged by the crowd through each.
regions = Donors' regions
regions-about = Pledged from each, where the place is known.
community = Community
community-about = The people behind the money.
community-users = People
community-users-about = Public accounts that match the filters, by the day they signed up.
community-multidonors = Repeat donors
community-multidonors-about = They gave to projects more than once.
community-collaborators = Collaborators
community-collaborators-about = They opened a public thread on a project.
community-average-donors = Donors per project
community-average-donors-about = The mean over funded projects.
rewards = Rewards
rewards-about = How often donors chose a reward of each price.
reward-price = Price
reward-count = Times chosen
rewards-less-than-15 = Under €15
rewards-between-15-30 = €15 to €30
rewards-between-30-100 = Over €30, to €100
rewards-between-100-400 = Over €100, to €400
rewards-more-than-400 = Over €400
reward-refusal = No reward wanted

## The map

places = Where projects and donors are
places-about = The largest, sized by money. Donors are shown by district, never by home.
map-label = A map of projects and of donors' districts
map-districts = Donors' districts
map-projects = Projects
map-district = District { $place }: { $money }. Donors: { $donors }
map-largest = The largest
map-place = Place
map-world = Show the whole world
map-fit = Show where most is
map-credit = Outlines: Natural Earth
map-empty = Nothing here has a known place.
map-hint = Or click the map to pick the centre.
latitude = Latitude
longitude = Longitude
radius = Radius, km
set-area = Filter by this area

## Projects

project-list = Projects
project-list-about = Those that collected most come first, or else the best matches. Dates filter by publication.
search-label = Search the projects
search = Search
search-empty = No project has all of those words. Try fewer, or just their beginnings.
pages = Pages of the list
rows = { $first }–{ $last } of { $total }
previous = Previous
next = Next
progress = Progress
project-amount = Collected
project-amount-about = As the platform counts it, matching money included.
project-matched = From this fund
project-progress = Of its minimum
project-donors = Donors
project-donors-about = Everyone who gave, by name or anonymously.
project-published = Published
project-published-about = The day on which its campaign opened.
project-days-left = Days left
project-days-left-about = Until the end of its last round.
project-minimum = Minimum
project-minimum-share = of the minimum of { $goal }
project-minimum-about = The least that it needs to go ahead.
project-optimum = Optimum
project-optimum-share = of the optimum of { $goal }
project-optimum-about = What it would take to do all that it plans.
badge = { $amount } of { $goal }
round-1 = Round 1
round-2 = Round 2
round-end = End
donations = Donations as they came
donations-about = Euros by day, or by longer periods in a long campaign.
running-total = Running total
running-total-about = The sum of the donations so far, with any that were later given back.
origins = Crowd and matching money
origins-about = A fund's money is what was paid from a wallet through that fund.
origin-crowd = The crowd
origin-calls = Matchfunding calls
origin-matchers = Matching funds
sizes = Sizes of donations
sizes-about = How many there were of each size.

## Calls and matchers

budget = The budget at work
fund-budget = Budget
fund-budget-about = All the money that it offers.
fund-committed = Committed
fund-committed-about = What it has matched so far.
fund-remaining = Remaining
fund-remaining-about = What is left of the budget.
fund-crowd = From the crowd
fund-crowd-about = What others have pledged through it.
fund-leverage = For each euro matched
fund-leverage-about = The crowd's money, over what is committed.
fund-projects = Projects
fund-projects-about = Those that take part, published or not.
fund-share = of the budget is committed

## Questions

ask = Ask the data
ask-about = Pick what to group by and what to measure. You get a chart, a table and the request behind them.
ask-subject = Subject
ask-by = Group by
ask-then = Then by
ask-measures = Measure
ask-button = Show the answer
ask-cut = These are the first { $shown } of { $total } groups. The download has them all.
answer = The answer
answer-about = A record with two categories, goals or channels counts in both.
