"""The codes of agencies' exports, as tables beside this file. `column` is a pattern for the header above the codes.

Each table holds only the codes that change a reading, with Hug's own word for what they mean. The codes are from:

- WQX: the domain tables in the US EPA's EPATADA package (WQXMeasureQualifierCodeRef, WQXResultDetectionConditionRef,
  WQXActivityTypeRef and WQXDetectionQuantitationLimitTypeRef).
- NWIS: the legends of the USGS's exports, and the code and manuals of its R packages, such as inldata. Media such
  as sediment are not listed: a parameter's own code says whether it was measured in water.
- USGS parameters: parameterCdFile of dataRetrieval 2.7.23, for those solutes and isotopes in water that Hug knows.
- WOCE: the quality codes of CCHDO's WHP exchange format.
"""
